import { type StridedMatrix, transposed } from '../../heap/strided.ts';
import { entries, product, type Uplo } from '../gemm/reference.ts';

/** C = αAAᵀ + βC, in C's `uplo` triangle. */
export function syrk(uplo: Uplo, alpha: number, a: StridedMatrix, beta: number, c: StridedMatrix): void {
  product(a.cols, alpha, entries(a), entries(transposed(a)), beta, c, uplo);
}
