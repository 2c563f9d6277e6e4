import type { StridedVector } from '../../heap/strided.ts';
import { foldVector } from '../../reduce/fold-vector.ts';
import { Fold } from '../../reduce/kinds.ts';

/** The first i with the largest |xᵢ|, or −1 if x is empty. As in Netlib, NaN wins only in the first place. */
export function iamax(x: StridedVector): number {
  if (x.length === 0) return -1;
  return Number.isNaN(x.data[x.offset]) ? 0 : foldVector(Fold.pivot, x);
}
