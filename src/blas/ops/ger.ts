import { rowOf, type StridedMatrix, type StridedVector } from '../../heap/strided.ts';
import { axpy } from './axpy.ts';

/** A ← αxyᵀ + A */
export function ger(alpha: number, x: StridedVector, y: StridedVector, a: StridedMatrix): void {
  for (let i = 0; i < x.length; i++) axpy(alpha * x.data[x.offset + i * x.stride], y, rowOf(a, i));
}
