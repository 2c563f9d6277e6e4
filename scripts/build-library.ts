import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const ENTRY_POINTS: Record<string, string> = {
  index: 'src/index.ts',
  blas: 'src/blas/index.ts',
  io: 'src/io/index.ts',
  cli: 'src/cli/main.ts',
  worker: 'src/worker.ts',
  supervisor: 'src/pool/threads/supervisor.ts',
  'loader-hooks': 'src/pool/tasks/loader-hooks.ts',
};

/**
 * Bundles the source, because Node loads a few chunks several times faster than a hundred modules.
 * dist/lib lies as deep as src/kernels, so one relative path finds dist/ from both.
 */
export async function buildBundle(): Promise<void> {
  rmSync('dist/lib', { recursive: true, force: true });
  await build({
    entryPoints: Object.fromEntries(Object.entries(ENTRY_POINTS).filter(([, path]) => existsSync(path))),
    outdir: 'dist/lib',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    logLevel: 'warning',
  });
}

export function buildTypes(): void {
  rmSync('dist/types', { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
    stdio: 'inherit',
  });
}
