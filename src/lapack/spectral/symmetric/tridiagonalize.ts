import { axpy } from '../../../blas/ops/axpy.ts';
import { copy } from '../../../blas/ops/copy.ts';
import { dot } from '../../../blas/ops/dot.ts';
import { gemv } from '../../../blas/ops/gemv.ts';
import { symv } from '../../../blas/ops/symv.ts';
import { syr2k } from '../../../blas/ops/syr2k.ts';
import { blockOf, stridedMatrix, stridedVector, transposed } from '../../../heap/strided.ts';
import { SPECTRAL } from '../../../kernels/tuning/spectral.ts';
import { makeReflector } from '../../reflector.ts';
import { type Block, type Vector, withVector, withWorkspace } from '../../workspace.ts';
import { columnFrom, get, set } from '../elements.ts';

/**
 * Reduces column k. The panel's earlier reflectors have not been applied to A yet: the true matrix is
 * A − VWᵀ − WVᵀ, and the first `used` columns of `panel` are v₁, w₁, v₂, w₂, … This adds the next two.
 */
function reduceColumn(a: Block, k: number, panel: Block, used: number, scratch: Float64Array): number {
  const n = a.rows;
  const weights = stridedVector(scratch, used);
  const earlier = blockOf(panel, k + 1, 0, n - k - 1, used);
  if (used > 0) {
    for (let j = 0; j < used; j++) scratch[j] = get(panel, k, j ^ 1);
    gemv(-1, blockOf(panel, k, 0, n - k, used), weights, 1, columnFrom(a, k, k));
  }
  const tau = makeReflector(columnFrom(a, k + 1, k));
  const v = columnFrom(panel, k + 1, used);
  const w = columnFrom(panel, k + 1, used + 1);
  copy(columnFrom(a, k + 1, k), v);
  set(panel, k + 1, used, 1);

  symv('lower', tau, blockOf(a, k + 1, k + 1, v.length, v.length), v, 0, w);
  if (used > 0) {
    gemv(1, transposed(earlier), v, 0, weights);
    for (let j = 0; j < used; j += 2) {
      const first = scratch[j];
      scratch[j] = scratch[j + 1];
      scratch[j + 1] = first;
    }
    gemv(-tau, earlier, weights, 1, w);
  }
  axpy(-0.5 * tau * dot(w, v), v, w);
  return tau;
}

/**
 * A = QTQᵀ for symmetric A, of which the lower triangle is used. T replaces the diagonal and the subdiagonal, and
 * the n − 1 reflectors of Q go below those and into `tau`.
 */
export function tridiagonalize(a: Block, tau: Vector): void {
  const n = a.rows;
  const width = Math.min(tau.length, SPECTRAL.tridiagonalPanel);
  withWorkspace(n, 2 * width, (panel) =>
    withVector(2 * width, ({ data: scratch }) => {
      for (let start = 0; start < n - 1; start += width) {
        const end = Math.min(start + width, n - 1);
        for (let k = start; k < end; k++)
          tau.data[tau.offset + k] = reduceColumn(a, k, panel, 2 * (k - start), scratch);
        const everyOther = (first: number): Block =>
          stridedMatrix(panel.data, n - end, end - start, 1, 2 * panel.colStride, end + first * panel.colStride);
        syr2k('lower', -1, everyOther(0), everyOther(1), 1, blockOf(a, end, end, n - end, n - end));
      }
    }),
  );
}
