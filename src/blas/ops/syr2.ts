import { rowOf, type StridedMatrix, type StridedVector, sliceOf, transposed } from '../../heap/strided.ts';
import type { Uplo } from '../checks.ts';
import { axpy } from './axpy.ts';

/** A ← αxyᵀ + αyxᵀ + A */
export function syr2(uplo: Uplo, alpha: number, x: StridedVector, y: StridedVector, a: StridedMatrix): void {
  const l = uplo === 'lower' ? a : transposed(a);
  for (let i = 0; i < x.length; i++) {
    const row = sliceOf(rowOf(l, i), 0, i + 1);
    axpy(alpha * x.data[x.offset + i * x.stride], sliceOf(y, 0, i + 1), row);
    axpy(alpha * y.data[y.offset + i * y.stride], sliceOf(x, 0, i + 1), row);
  }
}
