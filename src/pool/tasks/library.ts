// The library's own exports, which self-contained tasks may use. The entry points hand them down to the pool.

const exportsByName = new Map<string, unknown>();
let loadRemaining: (() => Promise<unknown>) | undefined;

export function provideLibrary(exports: object): void {
  for (const [name, value] of Object.entries(exports)) exportsByName.set(name, value);
}

export function libraryExport(name: string): unknown {
  return exportsByName.get(name);
}

export function nameInLibrary(value: unknown): string | undefined {
  for (const [name, exported] of exportsByName) if (exported === value) return name;
  return undefined;
}

/** Tells a worker how to load the entry points that it does not load at its start. */
export function provideRestOfLibrary(load: () => Promise<unknown>): void {
  loadRemaining = load;
}

export async function loadRestOfLibrary(): Promise<void> {
  await loadRemaining?.();
}
