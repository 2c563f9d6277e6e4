import type { StridedVector } from '../../heap/strided.ts';
import { Update, update } from './update.ts';

/** y ← αx + y. With α = 0, x is not read. */
export function axpy(alpha: number, x: StridedVector, y: StridedVector): void {
  if (alpha !== 0) update(Update.axpy, x, y, alpha);
}
