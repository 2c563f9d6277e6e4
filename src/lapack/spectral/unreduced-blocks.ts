import { unitFactor } from './unit-factor.ts';

/**
 * Cuts a tridiagonal or bidiagonal matrix where e is zero, and calls `solve` with the range of each piece, which it
 * has scaled to a norm near 1. The values that `solve` leaves in d are scaled back.
 */
export function solveUnreducedBlocks(
  d: Float64Array,
  e: Float64Array,
  solve: (start: number, end: number) => void,
): void {
  for (let start = 0, end = 1; start < d.length; start = end++) {
    let largest = Math.abs(d[start]);
    for (; end < d.length && e[end - 1] !== 0; end++) {
      largest = Math.max(largest, Math.abs(d[end]), Math.abs(e[end - 1]));
    }
    const factor = unitFactor(largest);
    for (let i = start; i < end; i++) d[i] *= factor;
    for (let i = start; i < end - 1; i++) e[i] *= factor;
    solve(start, end);
    for (let i = start; i < end; i++) d[i] /= factor;
  }
}
