// piscina or tinypool, by the first argument, with its default options on a fixed number of threads.
import type { Trial } from '../../src/cli/measure/serve.ts';
import type { Work } from '../../src/cli/measure/work.ts';
import { servePeer } from '../peer-support.ts';
import { tasksTrial } from '../problems.ts';

const [name, threadsText] = process.argv.slice(2);

await servePeer(name, async () => {
  const Pool = name === 'piscina' ? (await import('piscina')).Piscina : (await import('tinypool')).Tinypool;
  const threads = Number(threadsText);
  const filename = new URL('increment.js', import.meta.url).href;
  const pool = new Pool({ filename, minThreads: threads, maxThreads: threads });
  const runAll = (inputs: number[]): Promise<number[]> => Promise.all(inputs.map((input) => pool.run(input)));
  // Starts the workers and warms both ends. Without its input, the process has nothing left to wait for.
  await tasksTrial({ routine: 'tasks', n: 2000 }, runAll).run();
  process.stdin.on('end', () => pool.destroy());
  return { tasks: (work: Work): Trial => tasksTrial(work, runAll) };
});
