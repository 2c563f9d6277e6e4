import { copy } from '../../../blas/ops/copy.ts';
import { gemm } from '../../../blas/ops/gemm.ts';
import { gemv } from '../../../blas/ops/gemv.ts';
import { blockOf, columnOf, rowOf, sliceOf, transposed } from '../../../heap/strided.ts';
import { SPECTRAL } from '../../../kernels/tuning/spectral.ts';
import { makeReflector } from '../../reflector.ts';
import { type Block, type Vector, withVector, withWorkspace } from '../../workspace.ts';
import { columnFrom, set } from '../elements.ts';

/** The reflectors of a panel before they are applied: the true matrix is A − left·rightᵀ, over the columns in use. */
interface Pending {
  readonly a: Block;
  readonly left: Block;
  readonly right: Block;
  readonly scratch: Vector;
}

/** Column `used` of `right` = τ·(A − left·rightᵀ)ᵀ·(column `used` of `left`), for the corner of A from (row, col). */
function project({ a, left, right, scratch }: Pending, row: number, col: number, used: number, tau: number): void {
  const u = columnFrom(left, row, used);
  const y = columnFrom(right, col, used);
  const weights = sliceOf(scratch, 0, used);
  gemv(tau, transposed(blockOf(a, row, col, u.length, y.length)), u, 0, y);
  if (used === 0) return;
  gemv(1, transposed(blockOf(left, row, 0, u.length, used)), u, 0, weights);
  gemv(-tau, blockOf(right, col, 0, y.length, used), weights, 1, y);
}

/** Reflects column `col` of the true matrix onto element `row`, and records that as column `used` of the panel. */
function eliminate(pending: Pending, row: number, col: number, used: number): number {
  const { a, left, right } = pending;
  const line = sliceOf(columnOf(a, col), row);
  const u = columnFrom(left, row, used);
  copy(line, u);
  if (used > 0) gemv(-1, blockOf(left, row, 0, u.length, used), sliceOf(rowOf(right, col), 0, used), 1, u);
  const tau = makeReflector(u);
  copy(u, line);
  set(left, row, used, 1);
  if (col + 1 < a.cols) project(pending, row, col + 1, used, tau);
  return tau;
}

/**
 * A = QBPᵀ for m ≥ n. Upper bidiagonal B replaces the diagonal and superdiagonal. The n reflectors of Q go below it
 * and into `tauLeft`, and the n − 1 of P go to its right and into `tauRight`.
 */
export function bidiagonalize(a: Block, tauLeft: Vector, tauRight: Vector): void {
  const { rows, cols } = a;
  const width = Math.min(cols, SPECTRAL.bidiagonalPanel);
  withWorkspace(rows + cols, 2 * width, (panel) =>
    withVector(2 * width, (scratch) => {
      const left = blockOf(panel, 0, 0, rows, panel.cols);
      const right = blockOf(panel, rows, 0, cols, panel.cols);
      const columns = { a, left, right, scratch };
      // Eliminating a row is eliminating a column of the transpose.
      const transpose = { a: transposed(a), left: right, right: left, scratch };
      for (let start = 0; start < cols; start += width) {
        const end = Math.min(start + width, cols);
        for (let k = start; k < end; k++) {
          const used = 2 * (k - start);
          tauLeft.data[tauLeft.offset + k] = eliminate(columns, k, k, used);
          if (k + 1 < cols) tauRight.data[tauRight.offset + k] = eliminate(transpose, k + 1, k, used + 1);
        }
        if (end === cols) break;
        const rest = blockOf(a, end, end, rows - end, cols - end);
        const across = transposed(blockOf(right, end, 0, rest.cols, panel.cols));
        gemm(-1, blockOf(left, end, 0, rest.rows, panel.cols), across, 1, rest);
      }
    }),
  );
}
