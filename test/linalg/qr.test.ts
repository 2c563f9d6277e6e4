import { expect, test } from 'vitest';
import { lstsq, Matrix, qr } from '../../src/index.ts';
import { LINALG } from '../../src/kernels/tuning/linalg.ts';
import { conditioned, randomMatrix, scaled } from '../support/matrices.ts';
import { orthogonalityRatio, RATIO_LIMIT, residualRatio } from '../support/ratios.ts';
import { flat, isUpperTriangular, KINDS, normwiseError, onEveryPath } from './support.ts';

const BLOCK = LINALG.reflectorBlocks[0].width;

function checkFactors(a, options = {}) {
  const factors = qr(a, options);
  const { q, r, permutation } = factors;
  const [m, n] = [a.length, a[0].length];
  const inner = options.mode === 'complete' ? m : Math.min(m, n);
  expect([q.rows, q.cols, r.rows, r.cols, isUpperTriangular(r)]).toEqual([m, inner, inner, n, true]);
  const permuted = permutation ? a.map((row) => permutation.map((col) => row[col])) : a;
  expect(Math.max(residualRatio(permuted, q, r), orthogonalityRatio(q))).toBeLessThan(RATIO_LIMIT);
  return factors;
}

const SHAPES = [
  [1, 1],
  [1, 6],
  [6, 1],
  [19, 10],
  [10, 19],
  [BLOCK, BLOCK],
  [BLOCK + 20, BLOCK + 1],
  [BLOCK + 2, BLOCK + 23],
];

onEveryPath(() => {
  test.each(SHAPES)('factors %i×%i at any condition and scale', (m, n) => {
    for (const kind of KINDS) checkFactors(conditioned(m, n, kind));
    checkFactors(conditioned(m, n, { rank: Math.min(m, n) >> 1 }), { mode: 'complete' });
  });

  test.each([
    [257, 220],
    [1101, 13],
  ])('factors %i×%i across blocks', (m, n) => void checkFactors(randomMatrix(m, n)));

  test.each(SHAPES)('pivoting sorts the diagonal of %i×%i and finds its rank', (m, n) => {
    for (const { scale } of KINDS.slice(1)) {
      for (const rank of [Math.min(m, n), Math.min(m, n) >> 1]) {
        const factors = checkFactors(conditioned(m, n, { rank, scale, cond: 1e7 }), { pivoting: true });
        const sizes = flat(factors.r.diagonal()).slice(0, rank).map(Math.abs);
        expect(sizes.every((size, i) => i === 0 || size <= sizes[i - 1] * (1 + 1e-6))).toBe(true);
        expect(factors.rank).toBe(rank);
      }
    }
  });
});

test('has the signs that LAPACK gives', () => {
  const { q, r } = qr([
    [1, 2, 3],
    [4, 5, 6],
  ]);
  expect(normwiseError(scaled(q, Math.sqrt(17)), [-1, -4, -4, 1])).toBeLessThan(1e-15);
  expect(normwiseError(scaled(r, Math.sqrt(17)), [-17, -22, -27, 0, -3, -6])).toBeLessThan(1e-15);
});

test('columns of very different size each keep their digits', () => {
  const base = randomMatrix(9, 4);
  const sizes = [2 ** 900, 2 ** -900, 1, 2 ** -600];
  const { r } = checkFactors(base.map((row) => row.map((value, j) => value * sizes[j])));
  const unscaled = r.toArray().map((row) => row.map((value, j) => value / sizes[j]));
  expect(normwiseError(unscaled, qr(base).r)).toBeLessThan(1e-15);
});

test.each([
  [30, 8, 8],
  [8, 8, 8],
  [30, 8, 5],
  [8, 30, 8],
  [8, 30, 3],
])('a kept factorization of %i×%i with rank %i solves as lstsq does', (m, n, rank) => {
  const a = conditioned(m, n, { rank });
  for (const options of [{}, { mode: 'complete' }, { pivoting: true }]) {
    const factors = qr(a, options);
    for (const b of [randomMatrix(1, m)[0], randomMatrix(m, 3)]) {
      expect(normwiseError(factors.solve(b), lstsq(a, b).x)).toBeLessThan(1e-13);
    }
  }
});

test('an R beyond the largest double is an error', () => {
  expect(() => qr([[1.5e308], [1.5e308]])).toThrow('qr: the result overflows');
});

test('with pivoting, what is left of a matrix of low rank ends as zeros, not as slow subnormal numbers', () => {
  const isSubnormal = (value) => value !== 0 && Math.abs(value) < 2 ** -1022;
  for (const n of [50, 73, 101, 130]) {
    for (const element of [() => 1, () => 0.1, (i, j) => ((i % 3) + 1) * ((j % 5) + 1)]) {
      const { r, rank } = qr(Matrix.fromFunction(n, n, element), { pivoting: true });
      expect([rank, r.diagonal().toFlat().some(isSubnormal)]).toEqual([1, false]);
    }
  }
  const graded = qr(Matrix.diagonal([1e-300, 1e300, 1]), { pivoting: true }).r;
  expect([...graded.diagonal().abs().toFlat()]).toEqual([1e300, 1, 1e-300]);
});
