import { createRequire } from 'node:module';

/** Loads a module on first need. A static import of one that is seldom used would slow every script's start. */
export function loadLazily<Exports>(name: string): Exports {
  const builtin = name.startsWith('node:') ? process.getBuiltinModule?.(name) : undefined;
  return (builtin ?? createRequire(import.meta.url)(name)) as Exports;
}
