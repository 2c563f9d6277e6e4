import { copyMatrix } from '../../blas/ops/copy-matrix.ts';
import { inHeap } from '../../heap/arrays.ts';
import { type Block, withWorkspace } from '../../lapack/workspace.ts';
import { Matrix } from '../matrix.ts';
import { buildView } from '../view.ts';

/** A new Matrix that `fill` has computed as a row-major heap block: in place, if the Matrix lies in the heap. */
export function buildInHeap(rows: number, cols: number, fill: (work: Block) => void): Matrix {
  const staged = (elements: Block, work: Block): void => {
    fill(work);
    copyMatrix(work, elements);
  };
  return new Matrix(
    buildView(rows, cols, (elements) => {
      if (inHeap(elements.data)) fill(elements);
      else withWorkspace(rows, cols, (work) => staged(elements, work), 'row-major');
    }),
  );
}

/** Frees the matrices, or those of them that have not been freed. */
export function disposeAll(matrices: Iterable<Matrix | undefined>): void {
  for (const matrix of matrices) matrix?.[Symbol.dispose]();
}
