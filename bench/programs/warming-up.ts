// The mean rate of a loop of mid-sized products, in a process's first second and in its last.
import { Matrix } from 'forkblas';
import { gemmProblem } from '../../src/cli/measure/problems.ts';

const [n, seconds] = process.argv.slice(2).map(Number);
const problem = gemmProblem({ routine: 'dgemm', n });
const [a, b] = [problem.a, problem.b].map(({ data }) => Matrix.fromFlat(n, n, data as Float64Array));
const out = Matrix.zeros(n, n);

const rates = Array.from({ length: seconds }, () => {
  const start = performance.now();
  let products = 0;
  for (; performance.now() - start < 1000; products++) a.matmul(b, { out });
  return (2 * n ** 3 * products) / (performance.now() - start) / 1e6;
});
problem.check(out.toFlat());
console.log(JSON.stringify({ first: rates[0], last: rates.at(-1) }));
