// Orders at which the standard block sizes use every blocked and parallel path.
import { expect, test } from 'vitest';
import { SPECTRAL } from '../../src/kernels/tuning/spectral.ts';
import { eighRatio, eigRatio, svdRatio } from '../spectral/checks.ts';
import { SQUARES, symmetrized } from '../spectral/families.ts';
import { RATIO_LIMIT } from '../support/ratios.ts';

const n = Math.max(SPECTRAL.tridiagonalInCache, SPECTRAL.bidiagonalInCache) + 51;

test.each(['random', 'cyclic shift', 'disguised Jordan blocks', 'graded rows'])(`%s, of order ${n}`, (name) => {
  const a = SQUARES[name](n, 1);
  expect(svdRatio(a)).toBeLessThan(RATIO_LIMIT);
  expect(eighRatio(symmetrized(a))).toBeLessThan(RATIO_LIMIT);
  expect(eigRatio(a)).toBeLessThan(RATIO_LIMIT);
});
