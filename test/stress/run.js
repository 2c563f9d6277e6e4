// The stress test: node test/stress/run.js [--seconds 600] [--seed 1]
import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const SILENCE_LIMIT_MS = 60_000;

const { seconds, seed } = parseArgs({
  options: { seconds: { type: 'string', default: '600' }, seed: { type: 'string', default: '1' } },
}).values;

const script = fileURLToPath(new URL('rounds.js', import.meta.url));
const child = spawn(process.execPath, [script, seed, seconds], { stdio: ['ignore', 'pipe', 'inherit'] });

// The child's own thread may be the one that hangs, so the watchdog lives here.
const watchdog = setTimeout(() => {
  console.error(`no round ended for ${SILENCE_LIMIT_MS / 1000} s`);
  child.kill('SIGKILL');
}, SILENCE_LIMIT_MS);

let summary = '';
child.stdout.on('data', (text) => {
  watchdog.refresh();
  summary += String(text).replace(/^\.+/, '');
});
child.on('close', (code) => {
  clearTimeout(watchdog);
  console.log(`stress on Node ${process.version}, seed ${seed}, ${code === 0 ? 'passed' : 'FAILED'} ${summary.trim()}`);
  process.exitCode = code === 0 ? 0 : 1;
});
