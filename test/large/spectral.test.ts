// An order at which the blocked paths run in parallel.
import { afterEach, expect, test } from 'vitest';
import { SPECTRAL } from '../../src/kernels/tuning/spectral.ts';
import { eighRatio, eigRatio, svdRatio } from '../spectral/checks.ts';
import { SQUARES, symmetrized } from '../spectral/families.ts';
import { RATIO_LIMIT } from '../support/ratios.ts';

const STANDARD = { ...SPECTRAL };
const n = 563;

afterEach(() => Object.assign(SPECTRAL, STANDARD));

test('the reductions in panels', () => {
  Object.assign(SPECTRAL, { tridiagonalInCache: 100, bidiagonalInCache: 100, hessenbergInCache: 100 });
  const a = SQUARES.random(n, 2);
  expect(Math.max(svdRatio(a), eighRatio(symmetrized(a)), eigRatio(a))).toBeLessThan(RATIO_LIMIT);
});

test.each(['random', 'cyclic shift', 'disguised Jordan blocks', 'graded rows'])('%s', (name) => {
  const a = SQUARES[name](n, 1);
  expect(svdRatio(a)).toBeLessThan(RATIO_LIMIT);
  expect(eighRatio(symmetrized(a))).toBeLessThan(RATIO_LIMIT);
  expect(eigRatio(a)).toBeLessThan(RATIO_LIMIT);
});
