import type { StridedVector } from '../../heap/strided.ts';
import { Update, update } from './update.ts';

/** (x, y) ← (cx + sy, cy − sx) */
export function rot(x: StridedVector, y: StridedVector, c: number, s: number): void {
  update(Update.transform, x, y, c, s, -s, c);
}
