import { axpy } from '../../../blas/ops/axpy.ts';
import { copyMatrix } from '../../../blas/ops/copy-matrix.ts';
import { gemm } from '../../../blas/ops/gemm.ts';
import { nrm2 } from '../../../blas/ops/nrm2.ts';
import { trmm } from '../../../blas/ops/trmm.ts';
import { blockOf, columnOf } from '../../../heap/strided.ts';
import { setIdentity } from '../../fill.ts';
import { formQ } from '../../form-q.ts';
import { type Block, withVector, withWorkspace } from '../../workspace.ts';
import { magnitude } from '../rotation.ts';
import { type Balance, balance, unbalance } from './balance.ts';
import { clearReflectors, reduceToHessenberg, reflectorsOf } from './hessenberg.ts';
import { normalizeVectors } from './normalize-vectors.ts';
import { hessenbergSchur } from './schur.ts';
import { type Eigenvalues, readEigenvalues } from './schur-block.ts';
import { schurVectors } from './schur-vectors.ts';

/** Without balancing, ‖Ax − λx‖ stays well below this many times √n·ε·‖A‖_F. */
const RESIDUAL_LIMIT = 4;

function solveBalanced(a: Block, balancing: Balance, x: Block | undefined): Eigenvalues {
  const n = a.rows;
  withVector(n - 1, (tau) => {
    reduceToHessenberg(a, tau);
    if (x) {
      setIdentity(x);
      formQ(reflectorsOf(a), tau, blockOf(x, 1, 1, n - 1, n - 1));
    }
    clearReflectors(a);
  });
  hessenbergSchur(a, x);
  const values = readEigenvalues(a);
  if (x) {
    withWorkspace(n, n, (triangle) => {
      schurVectors(a, triangle);
      trmm('right', 'upper', 'non-unit', 1, triangle, x);
    });
    unbalance(balancing, x);
    normalizeVectors(x, values.imag);
  }
  return values;
}

/** Whether every Ax − λx is as small as rounding in A explains. */
function hasSmallResiduals(a: Block, { real, imag }: Eigenvalues, x: Block, residuals: Block): boolean {
  const n = a.rows;
  let norm = 0;
  let worst = 0;
  gemm(1, a, x, 0, residuals);
  for (let j = 0; j < n; j++) {
    const residual = columnOf(residuals, j);
    axpy(-real[j], columnOf(x, j), residual);
    if (imag[j] !== 0) axpy(imag[j], columnOf(x, j + Math.sign(imag[j])), residual);
    worst = Math.max(worst, nrm2(residual));
    norm = magnitude(norm, nrm2(columnOf(a, j)));
  }
  return worst <= RESIDUAL_LIMIT * Math.sqrt(n) * Number.EPSILON * norm;
}

/**
 * Ax = λx for a square A of norm within 2^±400, which is destroyed. X gets unit eigenvectors; a complex pair has two
 * columns, the real and imaginary parts of the vector for the first of the two. `scales` allows balancing.
 */
export function generalEigen(a: Block, scales: boolean, x?: Block): Eigenvalues {
  if (a.rows === 0) return readEigenvalues(a);
  if (!x || !scales) return solveBalanced(a, balance(a, scales), x);
  return withWorkspace(a.rows, a.rows, (work) => {
    copyMatrix(a, work);
    const balancing = balance(work, true);
    const values = solveBalanced(work, balancing, x);
    if (balancing.exponents.every((exponent) => exponent === 0) || hasSmallResiduals(a, values, x, work)) return values;
    // Errors that were small in the balanced matrix can be large once the scaling is undone (Watkins).
    return generalEigen(a, false, x);
  });
}
