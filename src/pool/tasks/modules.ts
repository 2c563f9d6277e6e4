// Module tasks are found again on another thread by their module, their name, and their order among tasks of that name.
import { threadId } from '../../heap/memory.ts';
import { Definition, type TaskBody } from './definition.ts';

const definitions = new Map<string, Definition>();
const counts = new Map<string, number>();
let acceptsKeys = true;

/**
 * A worker matches only tasks that are defined while modules load. One that a running task defines later could take
 * the key of a different function on another thread.
 */
export function setAcceptingModuleTasks(accepts: boolean): void {
  acceptsKeys = accepts;
}

/** Whether a module's top level is on the stack, as it is when a task imports or requires the module itself. */
function isModuleLoading(): boolean {
  return /^ +at (async )?(ModuleJob(Sync)?\.run|Module\._compile)/m.test(new Error().stack ?? '');
}

export function defineInModule(fn: TaskBody, url: string): Definition {
  const hasKey = acceptsKeys || isModuleLoading();
  const name = fn.name || '(anonymous)';
  const series = `${url} ${name}${hasKey ? '' : ` on thread ${threadId()}`}`;
  const count = (counts.get(series) ?? 0) + 1;
  counts.set(series, count);
  const key = `${series} ${count}`;
  const definition = new Definition({ kind: 'module', name, url, key }, fn);
  if (hasKey) definitions.set(key, definition);
  return definition;
}

export function findInModule(key: string): Definition | undefined {
  return definitions.get(key);
}
