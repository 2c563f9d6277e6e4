import { indexOf, type StridedMatrix, transposed } from '../../heap/strided.ts';
import { type Diag, flipped, type Side, type Uplo } from '../gemm/reference.ts';

/** B = αA⁻¹B or αBA⁻¹, for a triangular A. */
export function trsm(side: Side, uplo: Uplo, diag: Diag, alpha: number, a: StridedMatrix, b: StridedMatrix): void {
  if (side === 'right') {
    trsm('left', flipped(uplo), diag, alpha, transposed(a), transposed(b));
    return;
  }
  for (let step = 0; step < b.rows; step++) {
    const i = uplo === 'lower' ? step : b.rows - 1 - step;
    const [from, to] = uplo === 'upper' ? [i + 1, b.rows] : [0, i];
    for (let j = 0; j < b.cols; j++) {
      let rest = alpha * b.data[indexOf(b, i, j)];
      for (let p = from; p < to; p++) rest -= a.data[indexOf(a, i, p)] * b.data[indexOf(b, p, j)];
      b.data[indexOf(b, i, j)] = alpha === 0 ? 0 : diag === 'unit' ? rest : rest / a.data[indexOf(a, i, i)];
    }
  }
}
