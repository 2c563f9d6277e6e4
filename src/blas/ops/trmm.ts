import type { StridedMatrix } from '../../heap/strided.ts';
import type { Diag, Side, Uplo } from '../checks.ts';
import { applyTriangular } from '../gemm/triangular.ts';

/** B = αAB or αBA, for a triangular A of f64. */
export function trmm(side: Side, uplo: Uplo, diag: Diag, alpha: number, a: StridedMatrix, b: StridedMatrix): void {
  applyTriangular(false, side, uplo, diag, alpha, a, b);
}
