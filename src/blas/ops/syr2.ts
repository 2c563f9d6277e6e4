import type { StridedMatrix, StridedVector } from '../../heap/strided.ts';
import type { Uplo } from '../checks.ts';
import { rankUpdate } from './rank-update.ts';

/** A ← αxyᵀ + αyxᵀ + A, in f64, on one triangle of A. */
export function syr2(uplo: Uplo, alpha: number, x: StridedVector, y: StridedVector, a: StridedMatrix): void {
  rankUpdate(uplo, true, alpha, x, y, a);
}
