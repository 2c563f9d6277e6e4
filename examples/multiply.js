// Multiplies two large matrices on every core, checks the answer, and prints the rate.
// Usage: node examples/multiply.js [size]
import { info, Matrix } from 'forkblas';

const n = Number(process.argv[2] ?? 2000);
if (!Number.isInteger(n) || n < 1) {
  console.error(`size must be a positive integer; got ${JSON.stringify(process.argv[2])}`);
  process.exit(2);
}

const a = Matrix.random(n, n, { seed: 1 });
const b = Matrix.random(n, n, { seed: 2 });

// The first product also starts the workers and compiles the kernel.
const c = a.matmul(b);

const seconds = [];
for (let run = 0; run < 3; run++) {
  const start = performance.now();
  a.matmul(b, { out: c });
  seconds.push((performance.now() - start) / 1000);
}
const median = seconds.sort((x, y) => x - y)[1];

// C·x = A·(B·x) tests every element of C in plain JavaScript, without repeating the product.
const times = (matrix, x) => Array.from(matrix, (row) => row.reduce((sum, value, j) => sum + value * x[j], 0));
const x = Array.from({ length: n }, (_, j) => 1 + j / n);
const expected = times(a, times(b, x));
const error = times(c, x).reduce((worst, value, i) => Math.max(worst, Math.abs(value / expected[i] - 1)), 0);
if (!(error <= 4 * n * Number.EPSILON)) throw new Error(`the product is wrong: its relative error is ${error}`);

const { kernel, threads } = info();
console.log(
  `${n}×${n} product in ${(median * 1000).toFixed(1)} ms, checked (relative error ${error.toExponential(1)})`,
);
console.log(`kernel: ${kernel}, threads: ${threads}, ${((2 * n ** 3) / median / 1e9).toFixed(1)} GFLOP/s`);
