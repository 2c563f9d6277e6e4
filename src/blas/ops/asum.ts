import type { StridedVector } from '../../heap/strided.ts'; import { Fold } from '../../reduce/kinds.ts'; import { foldVector } from '../../reduce/fold-vector.ts';

/** Σ|xᵢ| */
export function asum(x: StridedVector): number { return foldVector(Fold.magnitudes, x); }
