import type { StridedVector } from '../../heap/strided.ts';

/** x ↔ y */
export function swap(x: StridedVector, y: StridedVector): void {
  for (let i = 0; i < x.length; i++) {
    const t = x.data[x.offset + i * x.stride];
    x.data[x.offset + i * x.stride] = y.data[y.offset + i * y.stride];
    y.data[y.offset + i * y.stride] = t;
  }
}
