import type { StridedVector } from '../../heap/strided.ts';

/** The first i with the largest |xᵢ|, or −1 if x is empty. */
export function iamax(x: StridedVector): number {
  let at = -1;
  let m = 0;
  for (let i = 0; i < x.length; i++) {
    const v = Math.abs(x.data[x.offset + i * x.stride]);
    if (i === 0 || v > m) {
      m = v;
      at = i;
    }
  }
  return at;
}
