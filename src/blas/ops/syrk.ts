import { type StridedMatrix, transposed } from '../../heap/strided.ts';
import type { Uplo } from '../checks.ts';
import { multiply } from '../gemm/multiply.ts';
import { TRIANGLE } from '../gemm/product.ts';

/** C = αAAᵀ + βC, in C's `uplo` triangle. */
export function syrk(uplo: Uplo, alpha: number, a: StridedMatrix, beta: number, c: StridedMatrix): void {
  multiply(alpha, a, transposed(a), beta, c, TRIANGLE[uplo]);
}
