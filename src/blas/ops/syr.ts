import type { StridedMatrix, StridedVector } from '../../heap/strided.ts';
import type { Uplo } from '../checks.ts';
import { rankUpdate } from './rank-update.ts';

/** A ← αxxᵀ + A, in f64, on one triangle of A. */
export function syr(uplo: Uplo, alpha: number, x: StridedVector, a: StridedMatrix): void {
  rankUpdate(uplo, false, alpha, x, x, a);
}
