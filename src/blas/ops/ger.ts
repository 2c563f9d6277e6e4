import { blockOf, type StridedMatrix, type StridedVector, sliceOf } from '../../heap/strided.ts';
import { VECTOR_TUNING } from '../../kernels/tuning/vector.ts';
import { rankUpdate } from './rank-update.ts';

/** A ← αxyᵀ + A, in f64, a panel at a time so that the packed vectors stay small. */
export function ger(alpha: number, x: StridedVector, y: StridedVector, a: StridedMatrix): void {
  const { panel } = VECTOR_TUNING;
  for (let row = 0; row < a.rows; row += panel) {
    for (let col = 0; col < a.cols; col += panel) {
      const block = blockOf(a, row, col, Math.min(panel, a.rows - row), Math.min(panel, a.cols - col));
      rankUpdate('all', false, alpha, sliceOf(x, row, block.rows), sliceOf(y, col, block.cols), block);
    }
  }
}
