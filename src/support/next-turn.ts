import { loadLazily } from './lazy.ts';

/** Lets the event loop turn. It avoids the global `setImmediate`, which a test framework's fake timers would stop. */
export function nextTurn(): Promise<void> {
  return loadLazily<typeof import('node:timers/promises')>('node:timers/promises').setImmediate();
}
