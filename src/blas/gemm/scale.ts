import { liesByColumns, rowOf, type StridedMatrix, sliceOf, transposed } from '../../heap/strided.ts';
import { scaleOrClear } from '../ops/partial-sums.ts';
import { type Band, transposedBand, WHOLE } from './product.ts';

/** C = βC within `band`, where a β of 0 leaves C unread. */
export function scaleMatrix(beta: number, c: StridedMatrix, band: Band = WHOLE): void {
  if (beta === 1 || c.cols === 0) return;
  if (liesByColumns(c)) {
    scaleMatrix(beta, transposed(c), transposedBand(band));
    return;
  }
  for (let i = 0; i < c.rows; i++) {
    const first = Math.max(0, i + band.low);
    const end = Math.min(c.cols, i + band.high + 1);
    if (first < end) scaleOrClear(beta, sliceOf(rowOf(c, i), first, end - first));
  }
}
