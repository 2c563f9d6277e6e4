import { indexOf, type StridedMatrix, transposed } from '../../heap/strided.ts';
import { type Diag, flipped, type Side, type Uplo } from '../gemm/reference.ts';

/** B = αAB or αBA, for a triangular A. */
export function trmm(side: Side, uplo: Uplo, diag: Diag, alpha: number, a: StridedMatrix, b: StridedMatrix): void {
  if (side === 'right') {
    trmm('left', flipped(uplo), diag, alpha, transposed(a), transposed(b));
    return;
  }
  for (let step = 0; step < b.rows; step++) {
    const i = uplo === 'upper' ? step : b.rows - 1 - step;
    const [from, to] = uplo === 'upper' ? [i + 1, b.rows] : [0, i];
    for (let j = 0; j < b.cols; j++) {
      let sum = b.data[indexOf(b, i, j)] * (diag === 'unit' ? 1 : a.data[indexOf(a, i, i)]);
      for (let p = from; p < to; p++) sum += a.data[indexOf(a, i, p)] * b.data[indexOf(b, p, j)];
      b.data[indexOf(b, i, j)] = alpha === 0 ? 0 : alpha * sum;
    }
  }
}
