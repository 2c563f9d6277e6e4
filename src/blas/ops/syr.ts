import { rowOf, type StridedMatrix, type StridedVector, sliceOf, transposed } from '../../heap/strided.ts';
import type { Uplo } from '../checks.ts';
import { axpy } from './axpy.ts';

/** A ← αxxᵀ + A */
export function syr(uplo: Uplo, alpha: number, x: StridedVector, a: StridedMatrix): void {
  const l = uplo === 'lower' ? a : transposed(a);
  for (let i = 0; i < x.length; i++)
    axpy(alpha * x.data[x.offset + i * x.stride], sliceOf(x, 0, i + 1), sliceOf(rowOf(l, i), 0, i + 1));
}
