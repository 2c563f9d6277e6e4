import type { StridedVector } from '../../heap/strided.ts';

/** x ← αx */
export function scal(alpha: number, x: StridedVector): void {
  for (let i = 0; i < x.length; i++) x.data[x.offset + i * x.stride] *= alpha;
}
