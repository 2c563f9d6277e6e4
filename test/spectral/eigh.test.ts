import { eigh, eigvalsh, Matrix } from 'forkblas';
import { describe, expect, test } from 'vitest';
import { SPECTRAL } from '../../src/kernels/tuning/spectral.ts';
import { diagonal, randomMatrix, scaled, symmetricWithEigenvalues } from '../support/matrices.ts';
import { RATIO_LIMIT } from '../support/ratios.ts';
import { eighRatio, valueRatio, worstOver } from './checks.ts';
import { BANDS, SPECTRA, SQUARES, sequence, symmetrized, tridiagonal } from './families.ts';

const { backTransformStrip, divideLeaf } = SPECTRAL;
const ORDERS = [2, 3, 7, 2 * divideLeaf + 5];

describe('eigh', () => {
  test('1×1 and empty', () => {
    const one = eigh([[-7]]);
    expect([[...one.values], one.vectors.toArray()]).toEqual([[-7], [[1]]]);
    const { values, vectors } = eigh(Matrix.zeros(0, 0));
    expect([values.length, vectors.rows, vectors.cols, eigvalsh([]).length]).toEqual([0, 0, 0, 0]);
  });

  test('across the block boundaries', () => {
    const orders = [divideLeaf, 2 * divideLeaf, backTransformStrip - 1].flatMap((n) => [n, n + 1, n + 2]);
    expect(worstOver(orders, (n) => eighRatio(symmetrized(randomMatrix(n, n, n))))).toBeLessThan(RATIO_LIMIT);
  });

  test.each(Object.keys(SPECTRA))('finds the spectrum: %s', (name) => {
    const ratio = worstOver(ORDERS, (n) => {
      const values = SPECTRA[name](n).map((value, i) => (i % 5 === 1 ? -value : value));
      const a = symmetricWithEigenvalues(values, n);
      return Math.max(
        eighRatio(a),
        valueRatio(
          eigh(a).values,
          values.toSorted((x, y) => x - y),
        ),
      );
    });
    expect(ratio).toBeLessThan(RATIO_LIMIT);
  });

  test.each(Object.keys(BANDS))('tridiagonal: %s', (name) => {
    expect(worstOver(ORDERS, (n) => eighRatio(tridiagonal(BANDS[name](n, n))))).toBeLessThan(RATIO_LIMIT);
  });

  test.each(Object.keys(SQUARES))('the lower triangle of: %s', (name) => {
    expect(worstOver(ORDERS, (n) => eighRatio(symmetrized(SQUARES[name](n, n))))).toBeLessThan(RATIO_LIMIT);
  });

  test("matches the closed forms for the second difference and for Clement's matrix", () => {
    const n = 150;
    const cosines = sequence(n, (k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / (n + 1)));
    expect(valueRatio(eigh(tridiagonal(BANDS.Toeplitz(n))).values, cosines)).toBeLessThan(1);
    const integers = sequence(n, (k) => 2 * k - n + 1);
    expect(valueRatio(eigh(tridiagonal(BANDS['zero diagonal'](n))).values, integers)).toBeLessThan(1);
  });

  test.each([1e308, 1e160, 1e-160, 1e-300])('scaled by %d', (scale) => {
    const ratio = worstOver([3, 45], (n) => eighRatio(scaled(symmetricWithEigenvalues(SPECTRA.graded(n)), scale)));
    expect(ratio).toBeLessThan(RATIO_LIMIT);
  });

  test('subnormal elements, and a diagonal of any range, keep their values', () => {
    const tiny = Number.MIN_VALUE;
    expect([
      ...eigh(
        scaled(
          [
            [2, 1],
            [1, 2],
          ],
          tiny,
        ),
      ).values,
    ]).toEqual([tiny, 3 * tiny]);
    expect([...eigh(diagonal([1e200, -1, 1e-200])).values]).toEqual([-1, 1e-200, 1e200]);
  });

  test('refuses an asymmetric matrix, but not rounding', () => {
    expect(() =>
      eigh([
        [2, 0],
        [1, 2],
      ]),
    ).toThrow(/eigh: a is not symmetric.*row 0, column 1/);
    expect(() =>
      eigvalsh([
        [2, 1e-3],
        [0, 2],
      ]),
    ).toThrow(/eigvalsh: a is not symmetric/);
    expect(
      valueRatio(
        eigvalsh([
          [2, 1 + 1e-15],
          [1, 2],
        ]),
        [1, 3],
      ),
    ).toBeLessThan(RATIO_LIMIT);
  });
});
