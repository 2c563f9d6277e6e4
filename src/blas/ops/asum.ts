import type { StridedVector } from '../../heap/strided.ts';

/** Σ|xᵢ| */
export function asum(x: StridedVector): number {
  let s = 0;
  for (let i = 0; i < x.length; i++) s += Math.abs(x.data[x.offset + i * x.stride]);
  return s;
}
