import type { StridedVector } from '../../heap/strided.ts';

/** (x, y) ← (cx + sy, cy − sx) */
export function rot(x: StridedVector, y: StridedVector, c: number, s: number): void {
  for (let i = 0; i < x.length; i++) {
    const u = x.data[x.offset + i * x.stride];
    const v = y.data[y.offset + i * y.stride];
    x.data[x.offset + i * x.stride] = c * u + s * v;
    y.data[y.offset + i * y.stride] = c * v - s * u;
  }
}
