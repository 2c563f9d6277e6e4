import { copyMatrix } from '../../../blas/ops/copy-matrix.ts';
import { gemm } from '../../../blas/ops/gemm.ts';
import { blockOf, transposed } from '../../../heap/strided.ts';
import { type Block, withWorkspace } from '../../workspace.ts';

/** The unreduced block `top`..`bottom` of Hessenberg H. With Z, all of H is kept up to date; without, only the block. */
export interface ActiveBlock {
  readonly h: Block;
  readonly z: Block | undefined;
  readonly top: number;
  readonly bottom: number;
}

/** C ← QᵀC or CQ. */
function transform(side: 'left' | 'right', q: Block, c: Block): void {
  if (c.rows === 0 || c.cols === 0) return;
  withWorkspace(c.rows, c.cols, (old) => {
    copyMatrix(c, old);
    if (side === 'left') gemm(1, transposed(q), old, 0, c);
    else gemm(1, old, q, 0, c);
  });
}

/** Completes H ← QᵀHQ and Z ← ZQ for a Q that has been applied only inside H's diagonal window at `start`. */
export function applyOutsideWindow({ h, z, top, bottom }: ActiveBlock, start: number, q: Block): void {
  const order = q.rows;
  const end = start + order;
  const firstRow = z ? 0 : top;
  transform('left', q, blockOf(h, start, end, order, (z ? h.cols : bottom + 1) - end));
  transform('right', q, blockOf(h, firstRow, start, start - firstRow, order));
  if (z) transform('right', q, blockOf(z, 0, start, z.rows, order));
}
