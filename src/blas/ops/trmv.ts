import type { StridedMatrix, StridedVector } from '../../heap/strided.ts';
import type { Diag, Uplo } from '../checks.ts';
import { triangleProduct } from './triangle-product.ts';

/** x ← Ax, in f64, for a triangular A. */
export function trmv(uplo: Uplo, diag: Diag, a: StridedMatrix, x: StridedVector): void {
  triangleProduct(diag, uplo, 1, a, x, 0, x);
}
