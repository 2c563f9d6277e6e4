import type { StridedVector } from '../../heap/strided.ts';
import { Update, update } from './update.ts';

/** x ← αx. It multiplies even by 0, so NaN stays NaN. */
export function scal(alpha: number, x: StridedVector): void {
  if (alpha !== 1) update(Update.scale, x, x, alpha);
}
