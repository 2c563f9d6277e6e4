import type { StridedVector } from '../../heap/strided.ts';

/** y ← x */
export function copy(x: StridedVector, y: StridedVector): void {
  for (let i = 0; i < x.length; i++) y.data[y.offset + i * y.stride] = x.data[x.offset + i * x.stride];
}
