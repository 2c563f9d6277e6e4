import type { StridedVector } from '../../heap/strided.ts';

/** y ← αx + y */
export function axpy(alpha: number, x: StridedVector, y: StridedVector): void {
  if (alpha === 0) return;
  for (let i = 0; i < x.length; i++) y.data[y.offset + i * y.stride] += alpha * x.data[x.offset + i * x.stride];
}
