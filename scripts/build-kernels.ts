import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Transform } from 'assemblyscript/asc';
import { buildsOf } from '../src/kernels/builds.ts';

const DATA_SECTION = 11;
const TOOLCHAIN = ['asconfig.json', 'node_modules/assemblyscript/package.json', 'scripts/unroll.ts'];

/** The file and everything that it imports. */
function sourcesOf(file: string, found: Set<string> = new Set()): Set<string> {
  if (found.has(file)) return found;
  found.add(file);
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/from '(\.[^']+)'/g)) {
    sourcesOf(join(dirname(file), `${path}.ts`), found);
  }
  return found;
}

function fingerprint(entry: string): string {
  const hash = createHash('sha256');
  for (const file of [...TOOLCHAIN, ...sourcesOf(entry)]) hash.update(readFileSync(file));
  return hash.digest('hex');
}

function sectionIds(wasm: Uint8Array): number[] {
  const ids: number[] = [];
  for (let at = 8; at < wasm.length; ) {
    ids.push(wasm[at++]);
    let size = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      size |= (wasm[at] & 0x7f) << shift;
      more = wasm[at++] >= 0x80;
    }
    at += size;
  }
  return ids;
}

async function compile(entry: string, target: string, output: string): Promise<void> {
  const { main } = await import('assemblyscript/asc');
  const { unrollLoops } = await import('./unroll.ts');
  const options = { stderr: process.stderr, transforms: [{ afterParse: unrollLoops } as Transform] };
  const { error } = await main([entry, '--target', target, '--outFile', output], options);
  if (error) throw error;
  // Every thread's instance would write a data section over the shared heap again.
  if (sectionIds(readFileSync(output)).includes(DATA_SECTION)) {
    throw new Error(`${entry} has a data section: kernels may use no strings, arrays or table-driven Math functions`);
  }
}

/** Compiles each assembly/<module>.ts that changed into dist/wasm/<module>.<build>.wasm. */
export async function buildKernels(): Promise<void> {
  mkdirSync('dist/wasm', { recursive: true });
  for (const file of readdirSync('assembly').filter((name) => name.endsWith('.ts'))) {
    const name = file.slice(0, -'.ts'.length);
    const entry = join('assembly', file);
    const stamp = `dist/wasm/${name}.sha256`;
    const current = fingerprint(entry);
    if (existsSync(stamp) && readFileSync(stamp, 'utf8') === current) continue;
    for (const target of buildsOf(name)) {
      await compile(entry, target, `dist/wasm/${name}.${target}.wasm`);
    }
    writeFileSync(stamp, current);
  }
}
