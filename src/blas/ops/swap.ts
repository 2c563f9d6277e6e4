import type { StridedVector } from '../../heap/strided.ts';
import { Update, update } from './update.ts';

/** x ↔ y */
export function swap(x: StridedVector, y: StridedVector): void {
  update(Update.swap, x, y);
}
