import { columnOf, rowOf, type StridedMatrix, type StridedVector, sliceOf, transposed } from '../../heap/strided.ts';
import type { Uplo } from '../checks.ts';
import { dot } from './dot.ts';

/** y ← αAx + βy, for symmetric A */
export function symv(
  uplo: Uplo,
  alpha: number,
  a: StridedMatrix,
  x: StridedVector,
  beta: number,
  y: StridedVector,
): void {
  const l = uplo === 'lower' ? a : transposed(a);
  for (let i = 0; i < x.length; i++) {
    const s = dot(sliceOf(rowOf(l, i), 0, i), sliceOf(x, 0, i)) + dot(sliceOf(columnOf(l, i), i), sliceOf(x, i));
    y.data[y.offset + i * y.stride] =
      (alpha === 0 ? 0 : alpha * s) + (beta === 0 ? 0 : beta * y.data[y.offset + i * y.stride]);
  }
}
