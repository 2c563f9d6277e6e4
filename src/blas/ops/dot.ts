import type { StridedVector } from '../../heap/strided.ts';

/** xᵀy */
export function dot(x: StridedVector, y: StridedVector): number {
  let s = 0;
  for (let i = 0; i < x.length; i++) s += x.data[x.offset + i * x.stride] * y.data[y.offset + i * y.stride];
  return s;
}
