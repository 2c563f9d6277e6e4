import type { StridedVector } from '../../heap/strided.ts'; import { Fold } from '../../reduce/kinds.ts'; import { sumProducts } from '../../reduce/fold-vector.ts';

/** xᵀy */
export function dot(x: StridedVector, y: StridedVector): number { return sumProducts(Fold.nativeProducts, x, y); }
