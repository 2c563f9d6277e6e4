import { axpy } from '../blas/ops/axpy.ts';
import { copyMatrix } from '../blas/ops/copy-matrix.ts';
import { gemm } from '../blas/ops/gemm.ts';
import { blockOf, columnOf } from '../heap/strided.ts';
import { type Equilibration, reversedColumns } from './equilibrated-lu.ts';
import { fitColumns, scaleByExponents } from './exponents.ts';
import { solveLu } from './lu.ts';
import { identityPermutation, permuteRows } from './permutation.ts';
import { type Block, withWorkspace } from './workspace.ts';

const MAX_RIGHT_HAND_EXPONENT = 1000;
const REFINEMENT_STEPS = 2;

/**
 * The scaling of the columns suits the matrix, but perhaps not the sizes of this solution's elements. Refinement makes the
 * residual small in every row, which no scaling changes (Skeel).
 */
function solveRefined(a: Block, packed: Block, scaling: Equilibration, b: Block): void {
  const { rows: n, cols: k } = b;
  withWorkspace(n, n + 2 * k, (work) => {
    const [scaled, given, correction] = [
      blockOf(work, 0, 0, n, n),
      blockOf(work, 0, n, n, k),
      blockOf(work, 0, n + k, n, k),
    ];
    copyMatrix(scaling.reversed ? reversedColumns(a) : a, scaled);
    scaleByExponents(scaled, scaling.rows, scaling.cols);
    permuteRows(scaled, scaling.permutation);
    copyMatrix(b, given);
    solveLu(packed, b);
    for (let step = 0; step < REFINEMENT_STEPS; step++) {
      copyMatrix(given, correction);
      gemm(-1, scaled, b, 1, correction);
      solveLu(packed, correction);
      for (let col = 0; col < k; col++) axpy(1, columnOf(correction, col), columnOf(b, col));
    }
  });
}

/** B = A⁻¹·B from `factorEquilibratedLu`, for a column-major B in the heap. A is read only if its columns were scaled. */
export function solveEquilibrated(a: Block, packed: Block, scaling: Equilibration, b: Block): void {
  const shifts = fitColumns(b, scaling.rows, MAX_RIGHT_HAND_EXPONENT);
  permuteRows(b, scaling.permutation);
  if (scaling.cols) solveRefined(a, packed, scaling, b);
  else solveLu(packed, b);
  scaleByExponents(b, scaling.cols, shifts);
  if (scaling.reversed) permuteRows(b, identityPermutation(b.rows).reverse());
}
