import { expect, test } from 'vitest';
import { cholesky, det, info, inverse, lstsq, lu, Matrix, qr, scope, solve } from '../../src/index.ts';
import { conditioned, geometric, randomMatrix, symmetricWithEigenvalues } from '../support/matrices.ts';
import { RATIO_LIMIT, residualRatio, solveRatio } from '../support/ratios.ts';

const a = symmetricWithEigenvalues(geometric(70, 100));
const [b] = randomMatrix(1, 70);

/** The bytes of heap that `work` leaves in use, once a first run has claimed this thread's scratch space. */
function leakedBy(work) {
  work();
  const before = info().heap.used;
  work();
  return info().heap.used - before;
}

test.each([lu, qr, cholesky].map((factor) => [factor.name, factor]))('%s can be kept and disposed', (_, factor) => {
  const kept = scope(() => factor(a));
  expect(solveRatio(a, kept.solve(b), b)).toBeLessThan(RATIO_LIMIT);
  kept.dispose();
  expect(() => kept.solve(b)).toThrow(/was disposed/);
  expect(() => kept.dispose()).toThrow(/disposed/);
  kept[Symbol.dispose]();

  let dropped = kept;
  scope(() => {
    dropped = factor(a);
  });
  expect(() => dropped.solve(b)).toThrow(/was disposed/);
  expect(leakedBy(() => factor(a).dispose())).toBe(0);
});

test('disposing an LU frees its copies and its second factorization', () => {
  const uneven = a.map((row, i) =>
    row.map((value, j) => (Math.abs(i - j) < 2 ? value * 1e3 ** (i % 7) * 1e9 ** (j % 5) : 0)),
  );
  const work = () => {
    const factors = lu(uneven);
    expect(Object.keys({ ...factors })).toEqual(expect.arrayContaining(['p', 'l', 'u']));
    factors.dispose();
  };
  expect(leakedBy(work)).toBe(0);
});

test('a factor that an inner scope freed is made again', () => {
  const factors = lu(a);
  expect(scope(() => factors.l.rows)).toBe(70);
  expect(residualRatio(a, factors.p, factors.l, factors.u)).toBeLessThan(RATIO_LIMIT);
  expect(factors.l).toBe(factors.l);
});

test('no call leaves working space behind, even when it throws', () => {
  const singular = conditioned(70, 70, { rank: 60 });
  const work = () => {
    solve(a, b);
    det(singular);
    lstsq(singular, b);
    inverse(a).dispose();
    expect(() => solve(singular, b)).toThrow(/singular/);
    expect(() => cholesky(singular)).toThrow(/not symmetric/);
    expect(() => lu(a.with(3, b.with(3, Number.NaN)))).toThrow(/finite/);
  };
  expect(leakedBy(work)).toBe(0);
});

test('factorizations work when undisposed matrices have pushed results out of the heap', () => {
  const hoard = [];
  for (let before = -1; info().heap.used > before; hoard.push(Matrix.zeros(1000, 1000))) before = info().heap.used;
  const used = info().heap.used;
  const kept = [lu(a), qr(a), cholesky(a)];
  expect(info().heap.used - used).toBeLessThan(8 * 70 * 70);
  for (const factors of kept) expect(solveRatio(a, factors.solve(b), b)).toBeLessThan(RATIO_LIMIT);
  expect(residualRatio(a, kept[0].p, kept[0].l, kept[0].u)).toBeLessThan(RATIO_LIMIT);
  for (const matrix of hoard) matrix.dispose();
});
