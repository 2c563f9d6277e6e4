import type { StridedVector } from '../../heap/strided.ts';
import { sumProducts } from '../../reduce/fold-vector.ts';
import { Fold } from '../../reduce/kinds.ts';

/** xᵀy */
export function dot(x: StridedVector, y: StridedVector): number {
  return sumProducts(Fold.nativeProducts, x, y);
}
