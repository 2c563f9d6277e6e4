// A synchronous loop of products, and its peak memory after a tenth of them and at the end.
import { Matrix, scope } from 'forkblas';
import { gemmProblem } from '../../src/cli/measure/problems.ts';
import { peakMemory } from '../peak-memory.ts';

const [style, size, countText] = process.argv.slice(2);
const [n, count] = [Number(size), Number(countText)];
const problem = gemmProblem({ routine: 'dgemm', n });
const [a, b] = [problem.a, problem.b].map(({ data }) => Matrix.fromFlat(n, n, data as Float64Array));
const out = Matrix.zeros(n, n);

const reference = a.matmul(b);
problem.check(reference.toFlat());

function corner(): number {
  return a.matmul(b, style === 'out' ? { out } : undefined).get(n - 1, n - 1);
}

// The workers start during the first products, and their memory is not the loop's.
for (const end = performance.now() + 400; performance.now() < end; ) a.matmul(b, { out });

let early = 0;
const start = performance.now();
for (let done = 1; done <= count; done++) {
  if ((style === 'scope' ? scope(corner) : corner()) !== reference.get(n - 1, n - 1)) throw new Error('wrong result');
  if (done === Math.ceil(count / 10)) early = peakMemory();
}
console.log(JSON.stringify({ ms: (performance.now() - start) / count, early, peak: peakMemory() }));
