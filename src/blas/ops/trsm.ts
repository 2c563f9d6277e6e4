import type { StridedMatrix } from '../../heap/strided.ts';
import type { Diag, Side, Uplo } from '../checks.ts';
import { applyTriangular } from '../gemm/triangular.ts';

/** B = αA⁻¹B or αBA⁻¹, for a triangular A of f64. */
export function trsm(side: Side, uplo: Uplo, diag: Diag, alpha: number, a: StridedMatrix, b: StridedMatrix): void {
  applyTriangular(true, side, uplo, diag, alpha, a, b);
}
