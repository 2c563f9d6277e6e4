import { unitFactor } from './unit-factor.ts';

/**
 * Cuts a tridiagonal or bidiagonal matrix where e is zero, and calls `solve` with each piece scaled to a norm near 1
 * and with its first index. The values that `solve` leaves in d are scaled back.
 */
export function solveUnreducedBlocks(
  d: Float64Array,
  e: Float64Array,
  solve: (d: Float64Array, e: Float64Array, start: number) => void,
): void {
  for (let start = 0, end = 1; start < d.length; start = end++) {
    let largest = Math.abs(d[start]);
    for (; end < d.length && e[end - 1] !== 0; end++) {
      largest = Math.max(largest, Math.abs(d[end]), Math.abs(e[end - 1]));
    }
    const factor = unitFactor(largest);
    for (let i = start; i < end; i++) d[i] *= factor;
    for (let i = start; i < end - 1; i++) e[i] *= factor;
    solve(d.subarray(start, end), e.subarray(start, end - 1), start);
    for (let i = start; i < end; i++) d[i] /= factor;
  }
}
