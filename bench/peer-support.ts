import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { type Entrant, serve } from '../src/cli/measure/serve.ts';

function installedVersion(name: string): string {
  // Not every package exports its package.json.
  for (const folder of createRequire(import.meta.url).resolve.paths(name) ?? []) {
    try {
      return JSON.parse(readFileSync(`${folder}/${name}/package.json`, 'utf8')).version;
    } catch {
      // It may lie in a folder further up.
    }
  }
  throw new Error('not installed; run npm ci --prefix bench/peers');
}

/** Serves the trials of an npm package, which `load` must import itself, so that a missing one is reported as absent. */
export function servePeer(name: string, load: () => Promise<Entrant['trials']>): Promise<void> {
  return serve(async () => ({
    version: `${installedVersion(name)} on Node ${process.versions.node}`,
    trials: await load(),
  }));
}
