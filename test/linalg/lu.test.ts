import { expect, test } from 'vitest';
import { det, inverse, lu, Matrix, slogdet } from '../../src/index.ts';
import { LINALG } from '../../src/kernels/tuning/linalg.ts';
import { conditioned, diagonal, randomMatrix, transpose } from '../support/matrices.ts';
import { RATIO_LIMIT, residualRatio, solveRatio } from '../support/ratios.ts';
import { flat, isUpperTriangular, KINDS, normwiseError, onEveryPath, relativeError } from './support.ts';

const { luSinglePanel } = LINALG;
const luPanel = LINALG.luPanels[0].width;

function checkFactors(a) {
  const { l, u, permutation } = lu(a);
  expect(isUpperTriangular(u) && isUpperTriangular(transpose(l))).toBe(true);
  expect(flat(l).every((value) => Math.abs(value) <= 1)).toBe(true);
  expect(flat(l.diagonal()).every((value) => value === 1)).toBe(true);
  const permuted = permutation.map((row) => a[row]);
  expect(residualRatio(permuted, l, u)).toBeLessThan(RATIO_LIMIT);
}

onEveryPath(() => {
  test.each([
    [1, 1],
    [1, 5],
    [5, 1],
    [7, 7],
    [18, 11],
    [11, 18],
    [luSinglePanel, luSinglePanel],
    [luSinglePanel + 1, luSinglePanel + 1],
  ])('factors %i×%i at any condition, scale and rank', (m, n) => {
    for (const kind of KINDS) checkFactors(conditioned(m, n, kind));
    checkFactors(conditioned(m, n, { rank: Math.min(m, n) >> 1 }));
  });

  test.each([
    [3 * luPanel - 1, 3 * luPanel + 30],
    [3 * luPanel + 30, 3 * luPanel],
    [257, 257],
  ])('factors %i×%i across panels', (m, n) => checkFactors(randomMatrix(m, n)));
});

test('factors a wide matrix as LAPACK does', () => {
  const a = [
    [1, 2, 3],
    [4, 5, 6],
  ];
  const { p, l, u, permutation, singular } = lu(a);
  expect([flat(p), flat(l), flat(u)]).toEqual([
    [0, 1, 1, 0],
    [1, 0, 0.25, 1],
    [4, 5, 6, 0, 0.75, 1.5],
  ]);
  expect([permutation, singular]).toEqual([[1, 0], true]);
  expect(() => lu(a).solve([1, 2])).toThrow('lu.solve: a must be square; got 2×3');
});

test('p·l·u is the matrix itself, also when its rows are badly scaled', () => {
  const a = randomMatrix(9, 9).map((row, i) => row.map((value) => value * 10 ** (5 * ((i * 4) % 9))));
  const { p, l, u } = lu(a);
  expect(residualRatio(a, p, l, u)).toBeLessThan(RATIO_LIMIT);
  checkFactors(a);
});

test('a zero column is stepped over', () => checkFactors(randomMatrix(6, 6).map((row) => row.with(2, 0))));

test('a kept factorization solves again, whatever becomes of its input and its copies', () => {
  const a = randomMatrix(70, 70);
  const input = Matrix.from(a);
  const factors = lu(input);
  input.dispose();
  factors.u.set(0, 0, 0);
  for (const b of [randomMatrix(70, 1, 2), randomMatrix(70, 9, 3)]) {
    expect(solveRatio(a, factors.solve(b), b)).toBeLessThan(RATIO_LIMIT);
  }
  expect(factors.singular).toBe(false);
  expect(normwiseError(factors.inverse(), inverse(a))).toBe(0);
  expect([factors.det(), factors.slogdet()]).toEqual([det(a), slogdet(a)]);
});

test('a kept factorization judges singularity after equilibration', () => {
  expect(relativeError(lu(diagonal([1e-20, 1])).solve([1, 1]), [1e20, 1])).toBeLessThan(1e-15);
  const steep = [
    [2, 2e20],
    [1, 1],
  ];
  expect(relativeError(lu(steep).solve([2e20, 2]), [1, 1])).toBeLessThan(1e-15);
  const singular = lu(conditioned(20, 20, { rank: 19 }));
  expect(singular.singular).toBe(true);
  expect(() => singular.solve(new Float64Array(20))).toThrow(/singular to working precision.*lstsq/);
  expect(() => singular.inverse()).toThrow(/singular to working precision/);
});
