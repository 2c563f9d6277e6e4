import type { StridedVector } from '../../heap/strided.ts';
import { foldVector } from '../../reduce/fold-vector.ts';
import { Fold } from '../../reduce/kinds.ts';

/** Σ|xᵢ| */
export function asum(x: StridedVector): number {
  return foldVector(Fold.magnitudes, x);
}
