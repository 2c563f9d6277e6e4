// The mean rate of short bursts of products on ordinary arrays, between pauses in which workers fall asleep.
import { setTimeout as sleep } from 'node:timers/promises';
import { forkblasEntrant } from '../../src/cli/measure/trials.ts';

const [n, bursts] = process.argv.slice(2).map(Number);
const BURST_MS = 10;
const PAUSE_MS = 60;
const trial = forkblasEntrant().trials.dgemm({ routine: 'dgemm', n, ordinary: true });

function runFor(ms: number): { products: number; ms: number } {
  const start = performance.now();
  let products = 0;
  for (; performance.now() - start < ms; products++) trial.run();
  return { products, ms: performance.now() - start };
}

trial.check(trial.run());
runFor(bursts * PAUSE_MS);
const total = { products: 0, ms: 0 };
for (let burst = 0; burst < bursts; burst++) {
  await sleep(PAUSE_MS);
  const { products, ms } = runFor(BURST_MS);
  total.products += products;
  total.ms += ms;
}
console.log(JSON.stringify({ rate: (2 * n ** 3 * total.products) / total.ms / 1e6 }));
