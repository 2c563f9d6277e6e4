import { inHeap } from '../../heap/arrays.ts';
import { copyElements } from '../../heap/staging.ts';
import type { StridedVector } from '../../heap/strided.ts';
import { Update, update } from './update.ts';

/** y ← x, for vectors that do not overlap. */
export function copy(x: StridedVector, y: StridedVector): void {
  if (inHeap(x.data) && inHeap(y.data)) update(Update.copy, x, y);
  else copyElements(x.data, x.offset, x.stride, y.data, y.offset, y.stride, y.length);
}
