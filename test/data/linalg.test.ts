import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { lstsq, lu, slogdet, solve } from '../../src/index.ts';
import { flat, normwiseError, relativeError } from '../linalg/support.ts';
import { multiply, randomMatrix, tabulate } from '../support/matrices.ts';
import { RATIO_LIMIT, solveRatio } from '../support/ratios.ts';

const read = (path) => readFileSync(new URL(`../../../shared/data/${path}`, import.meta.url), 'utf8');
const numbersIn = (lines) => lines.filter((line) => line.trim()).map((line) => line.trim().split(/\s+/).map(Number));

// The correct digits in the worst coefficient from the best of dgels, dgelsd, dgelss and dgelsy, in SciPy 1.17.1.
test.each([
  ['Norris', 13.4],
  ['Pontius', 12.5],
  ['Longley', 11.0],
  ['Wampler1', 9.6],
])('lstsq on NIST’s %s is at least as accurate as LAPACK', (name, digits) => {
  const text = read(`nist/${name}.dat`);
  const certified = Array.from(text.matchAll(/^\s+B\d+\s+(\S+)/gm), (match) => Number(match[1]));
  const rows = numbersIn(text.slice(text.lastIndexOf('Data:')).split('\n').slice(1));
  const design = rows.map(([, ...xs]) => (xs.length > 1 ? [1, ...xs] : certified.map((_, power) => xs[0] ** power)));
  const observed = rows.map(([y]) => y);
  const { x, rank, residuals } = lstsq(design, observed);
  expect(rank).toBe(certified.length);
  expect(-Math.log10(relativeError(x, certified))).toBeGreaterThanOrEqual(digits);
  const squares = Number(text.match(/^Residual\s+\d+\s+(\S+)/m)[1]);
  expect(Math.abs(residuals[0] - squares)).toBeLessThan(1e-12 * squares + 1e-20);
});

test('solve on bp___200', () => {
  const [[n], ...entries] = numbersIn(read('mtx/bp___200.mtx').split('\n').slice(1));
  const a = tabulate(n, n, () => 0);
  for (const [row, col, value] of entries) a[row - 1][col - 1] += value;
  for (const x of [Array(n).fill(1), randomMatrix(1, n)[0]]) {
    const b = flat(multiply(a, x));
    for (const solution of [solve(a, b), lu(a).solve(b), lstsq(a, b).x]) {
      expect(solveRatio(a, solution, b)).toBeLessThan(RATIO_LIMIT);
      // The condition number is 9·10⁶.
      expect(normwiseError(solution, x)).toBeLessThan(1e-9);
    }
  }
  // From NumPy.
  expect(slogdet(a)).toEqual({ sign: 1, logabsdet: expect.closeTo(128.73344227898173, 10) });
});
