import { type StridedMatrix, transposed } from '../../heap/strided.ts';
import { entries, product, type Uplo } from '../gemm/reference.ts';

/** C = αABᵀ + αBAᵀ + βC, in C's `uplo` triangle. */
export function syr2k(
  uplo: Uplo,
  alpha: number,
  a: StridedMatrix,
  b: StridedMatrix,
  beta: number,
  c: StridedMatrix,
): void {
  product(a.cols, alpha, entries(a), entries(transposed(b)), beta, c, uplo);
  product(a.cols, alpha, entries(b), entries(transposed(a)), 1, c, uplo);
}
