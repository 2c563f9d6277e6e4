import { indexOf, rowOf, type StridedMatrix, type StridedVector, sliceOf } from '../../heap/strided.ts';
import type { Diag, Uplo } from '../checks.ts';
import { dot } from './dot.ts';

/** x ← A⁻¹x, for triangular A */
export function trsv(uplo: Uplo, diag: Diag, a: StridedMatrix, x: StridedVector): void {
  for (let k = 0; k < x.length; k++) {
    const i = uplo === 'lower' ? k : x.length - 1 - k;
    const s =
      uplo === 'upper'
        ? dot(sliceOf(rowOf(a, i), i + 1), sliceOf(x, i + 1))
        : dot(sliceOf(rowOf(a, i), 0, i), sliceOf(x, 0, i));
    const d = diag === 'unit' ? 1 : a.data[indexOf(a, i, i)];
    x.data[x.offset + i * x.stride] = (x.data[x.offset + i * x.stride] - s) / d;
  }
}
