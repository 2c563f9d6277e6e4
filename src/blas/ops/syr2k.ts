import { type StridedMatrix, transposed } from '../../heap/strided.ts';
import type { Uplo } from '../checks.ts';
import { multiply } from '../gemm/multiply.ts';
import { TRIANGLE } from '../gemm/product.ts';

/** C = αABᵀ + αBAᵀ + βC, in C's `uplo` triangle. */
export function syr2k(
  uplo: Uplo,
  alpha: number,
  a: StridedMatrix,
  b: StridedMatrix,
  beta: number,
  c: StridedMatrix,
): void {
  multiply(alpha, a, transposed(b), beta, c, TRIANGLE[uplo]);
  multiply(alpha, b, transposed(a), 1, c, TRIANGLE[uplo]);
}
