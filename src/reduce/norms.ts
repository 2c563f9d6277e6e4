import type { StridedMatrix } from '../heap/strided.ts';
import { type Axis, fold } from './fold.ts';
import { Fold } from './kinds.ts';
import { extremes, finishSquares } from './statistics.ts';

/** √Σx² for each result, with no overflow or underflow on the way. */
export function euclideanNorms(a: StridedMatrix, axis: Axis): Float64Array {
  return finishSquares(
    a,
    axis,
    undefined,
    fold(Fold.squares, a, axis),
    (squares, _sum, scale) => Math.sqrt(squares) / scale,
  );
}

/** (Σ|x|ᵖ)^(1/p) for each result; for p = 0 the count of elements that are not 0, and for p = ±∞ the extreme |x|. */
export function vectorNorms(a: StridedMatrix, axis: Axis, p: number): Float64Array {
  if (p === 2) return euclideanNorms(a, axis);
  if (p === 1) return fold(Fold.magnitudes, a, axis).values;
  if (p === 0) return fold(Fold.powers, a, axis, undefined, 0).values;
  // Dividing by the element with the largest power keeps every term at most 1.
  const dominant = extremes(a, axis, p > 0, true);
  if (!Number.isFinite(p)) return dominant;
  const powers = fold(Fold.powers, a, axis, dominant, p).values;
  return dominant.map((size, i) => (size > 0 && size < Infinity ? size * powers[i] ** (1 / p) : size));
}
