import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export function projectFile(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

/** The built form of bench/<folder>/<name>.ts. It lies in that folder, so that it finds the same packages. */
export function builtFile(folder: 'programs' | 'peers', name: string): string {
  return projectFile(`bench/${folder}/dist/${name}.js`);
}

/** Compiles what runs in child processes, so that any Node runs it with no loader, against the built package. */
export async function buildChildren(): Promise<void> {
  for (const folder of ['programs', 'peers']) {
    const directory = projectFile(`bench/${folder}`);
    await build({
      entryPoints: readdirSync(directory).flatMap((name) => (name.endsWith('.ts') ? `${directory}/${name}` : [])),
      outdir: `${directory}/dist`,
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: 'node20',
      packages: 'external',
      // The project's tsconfig.json would turn 'forkblas' into its source.
      tsconfigRaw: {},
      logLevel: 'warning',
    });
  }
}
