import type { StridedMatrix, StridedVector } from '../../heap/strided.ts';
import type { Uplo } from '../checks.ts';
import { scaleOrClear } from './partial-sums.ts';
import { triangleProduct } from './triangle-product.ts';

/** y ← αAx + βy, in f64, for a symmetric A of which one triangle is read. */
export function symv(
  uplo: Uplo,
  alpha: number,
  a: StridedMatrix,
  x: StridedVector,
  beta: number,
  y: StridedVector,
): void {
  if (alpha === 0) scaleOrClear(beta, y);
  else triangleProduct('symmetric', uplo, alpha, a, x, beta, y);
}
