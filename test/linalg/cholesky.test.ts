import { expect, test } from 'vitest';
import { cholesky, Matrix } from '../../src/index.ts';
import { LINALG } from '../../src/kernels/tuning/linalg.ts';
import {
  diagonal,
  geometric,
  multiply,
  randomMatrix,
  scaled,
  symmetricWithEigenvalues,
  tabulate,
  transpose,
} from '../support/matrices.ts';
import { RATIO_LIMIT, residualRatio, solveRatio } from '../support/ratios.ts';
import { flat, isUpperTriangular, KINDS, normwiseError, onEveryPath, relativeError } from './support.ts';

const definite = (n, cond = 10) => symmetricWithEigenvalues(geometric(n, cond));
const square = (...values) => [values.slice(0, 2), values.slice(2)];

onEveryPath(() => {
  test.each([1, 2, 7, LINALG.choleskyBlock, LINALG.choleskyBlock + 1, 141])('factors and solves order %i', (n) => {
    for (const { cond, scale } of KINDS) {
      const a = scaled(definite(n, cond), scale);
      const l = cholesky(a);
      const b = multiply(a, randomMatrix(n, 3));
      expect(isUpperTriangular(transpose(l)) && flat(l.diagonal()).every((value) => value > 0)).toBe(true);
      expect(residualRatio(a, l, transpose(l))).toBeLessThan(RATIO_LIMIT);
      expect(solveRatio(a, l.solve(b), b)).toBeLessThan(RATIO_LIMIT);
    }
  });
});

test('the result is the lower factor itself', () => {
  const l = cholesky(square(4, 2, 2, 10));
  expect(l).toBeInstanceOf(Matrix);
  expect(flat(l)).toEqual([2, 0, 1, 3]);
  expect(l.solve([6, 12])).toEqual(Float64Array.of(1, 1));
});

test('a subnormal matrix keeps its digits', () => {
  const l = cholesky(scaled(square(2, 1, 1, 2), 2 ** -1072));
  expect(relativeError(scaled(l, 2 ** 536), square(Math.SQRT2, 0, Math.SQRT1_2, Math.sqrt(1.5)))).toBeLessThan(1e-15);
});

test('a graded matrix is not singular', () => {
  const base = definite(8);
  const sizes = base.map((_, i) => 10 ** (40 * i - 140));
  const [x] = randomMatrix(1, 8);
  const b = flat(multiply(base, x)).map((value, i) => value * sizes[i]);
  const solution = cholesky(tabulate(8, 8, (i, j) => sizes[i] * sizes[j] * base[i][j])).solve(b);
  expect(
    normwiseError(
      solution.map((value, i) => value * sizes[i]),
      x,
    ),
  ).toBeLessThan(1e-14);
});

test('solve refuses a factor whose matrix is singular to working precision', () => {
  const l = cholesky(square(1, 1, 1, 1 + Number.EPSILON));
  expect(() => l.solve([1, 2])).toThrow(/singular to working precision.*lstsq/);
});

test('refuses what is not positive definite, and says where', () => {
  for (const a of [square(1, 2, 2, 1), square(1, 1, 1, 1), square(1, 0, 0, -1), square(1e-300, 1e300, 1e300, 1)]) {
    expect(() => cholesky(a)).toThrow(/not positive definite.*2×2/);
  }
  expect(() => cholesky([[0]])).toThrow(expect.objectContaining({ code: 'FORKBLAS_NOT_POSITIVE_DEFINITE' }));
  const late = definite(150);
  late[120][120] = -1;
  expect(() => cholesky(late)).toThrow(/not positive definite.*121×121/);
});

test('refuses what is not symmetric, at any scale and position', () => {
  for (const scale of [1, 1e-300, 1e300]) {
    expect(() => cholesky(scaled(square(2, 0, 1, 2), scale))).toThrow(/not symmetric: it has 0 at row 0, column 1/);
  }
  const besideGiant = diagonal([1e30, 2, 2]);
  besideGiant[2][1] = 1;
  expect(() => cholesky(besideGiant)).toThrow(/not symmetric/);
  const base = definite(19);
  for (let i = 0; i < 19; i++) {
    for (let j = 0; j < 19; j++) {
      const a = base.with(i, base[i].with(j, base[i][j] + 1e-8));
      if (i !== j) expect(() => cholesky(a)).toThrow(`at row ${i}, column ${j}`);
    }
  }
});

test('checks every band of a large matrix', () => {
  for (const [i, j] of [
    [1, 0],
    [63, 500],
    [300, 64],
    [499, 500],
  ]) {
    expect(() => cholesky(Matrix.identity(501).set(i, j, 1e-6))).toThrow(`at row ${i}, column ${j}`);
  }
});

test('accepts the asymmetry that rounding leaves', () => {
  const b = randomMatrix(30, 30);
  const a = multiply(b, diagonal(geometric(30, 1e3)), transpose(b));
  expect(a).not.toEqual(transpose(a));
  expect(residualRatio(a, cholesky(a), transpose(cholesky(a)))).toBeLessThan(RATIO_LIMIT);
});
