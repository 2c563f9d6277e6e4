// LAPACK's test ratios: errors in units of what rounding explains. A sound routine stays under 30.
// Each takes a Matrix or nested arrays, and gives NaN or Infinity if a result is not finite.
import { identity, multiply, norm1, rowsOf, scaled, subtract, transpose } from './matrices.ts';

export const RATIO_LIMIT = 30;
export const EPSILON = 2 ** -53;

/** Shrinks a matrix near overflow, so that its norm exists. */
const headroom = (a) => (norm1(a) > 1e300 ? 2 ** -40 : 1);
const sizeOf = (a) => Math.max(1, a.length, a[0]?.length ?? 0);
const ratio = (error, ...scales) => (error === 0 ? 0 : scales.reduce((left, scale) => left / scale, error) / EPSILON);

/** ‖A − F₁·F₂·…‖ / (max(m, n)·‖A‖·ε) */
export function residualRatio(matrix, ...factors) {
  const a = rowsOf(matrix);
  const shrink = headroom(a);
  return ratio(norm1(scaled(subtract(a, multiply(...factors)), shrink)), norm1(scaled(a, shrink)), sizeOf(a));
}

/** ‖I − QᵀQ‖ / (m·ε) */
export function orthogonalityRatio(matrix) {
  const q = rowsOf(matrix);
  return ratio(norm1(subtract(identity(q[0]?.length ?? 0), multiply(transpose(q), q))), sizeOf(q));
}

/** ‖B − A·X‖ / (max(m, n)·‖A‖·‖X‖·ε) */
export function solveRatio(matrix, x, b) {
  const shrink = headroom(matrix);
  const a = scaled(matrix, shrink);
  return ratio(norm1(subtract(scaled(b, shrink), multiply(a, x))), norm1(a), norm1(x), sizeOf(a));
}
