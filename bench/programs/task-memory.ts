// Peak memory when `count` results come from submitAll, or from a plain loop over the same inputs.
import { commonPool, task } from 'forkblas';
import { peakMemory } from '../peak-memory.ts';
import { checkIncrements } from '../problems.ts';

const [style, countText] = process.argv.slice(2);
const count = Number(countText);
const increment = task((x: number): number => x + 1);

function* inputs(): Generator<number> {
  for (let i = 0; i < count; i++) yield i;
}

const results = style === 'loop' ? Array.from(inputs(), increment) : await commonPool().submitAll(increment, inputs());
checkIncrements(results, count);
console.log(JSON.stringify({ peak: peakMemory() }));
