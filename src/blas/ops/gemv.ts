import { rowOf, type StridedMatrix, type StridedVector } from '../../heap/strided.ts';
import { dot } from './dot.ts';

/** y ← αAx + βy */
export function gemv(alpha: number, a: StridedMatrix, x: StridedVector, beta: number, y: StridedVector): void {
  for (let i = 0; i < y.length; i++)
    y.data[y.offset + i * y.stride] =
      (alpha === 0 ? 0 : alpha * dot(rowOf(a, i), x)) + (beta === 0 ? 0 : beta * y.data[y.offset + i * y.stride]);
}
