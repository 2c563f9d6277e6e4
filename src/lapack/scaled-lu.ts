// One LU factorization of a square matrix under one scaling, and how far it can be trusted.
import { addressOf, indexOf } from '../heap/strided.ts';
import { estimateNorm, weigh } from './condition.ts';
import { factorKernels } from './factor-kernels.ts';
import { factorLu, solveLu } from './lu.ts';
import { hasZeroOnDiagonal } from './triangular.ts';
import { type Block, withVector } from './workspace.ts';

/** Pivots of a random matrix of order n grow to about √n. Beyond n times this, elimination is unstable. */
const MAX_GROWTH = 8;

/** The scaling by largest elements, rows and then columns: Â = diag(rowFactors)·A·diag(columnPeaks)⁻¹. */
export interface Survey {
  readonly rowFactors: Float64Array;
  readonly columnPeaks: Float64Array;
  /** ‖Â‖₁ */
  readonly norm: number;
}

export interface Trial {
  readonly permutation: Int32Array;
  /** An estimate of κ₁(Â). */
  readonly condition: number;
  /** Whether the pivots grew so much that the factors have lost digits. */
  readonly unstable: boolean;
}

/** Measures a square row-major heap matrix. Undefined if an element is not finite. */
export function survey(a: Block): Survey | undefined {
  const n = a.rows;
  return withVector(3 * n, ({ data }) => {
    const at = data.fill(0).byteOffset;
    if (!factorKernels().surveyRows(n, n, addressOf(a), 8 * a.rowStride, at, at + 8 * n, at + 16 * n)) return undefined;
    let norm = 0;
    for (let j = 0; j < n; j++) norm = Math.max(norm, data[2 * n + j] / data[n + j]);
    return { rowFactors: data.slice(0, n), columnPeaks: data.slice(n, 2 * n), norm };
  });
}

/**
 * P·A = L·U in place, judged as a factorization of Â, which is never formed. The condition number is rough where it
 * is far below `limit`.
 */
export function tryLu(a: Block, { rowFactors, columnPeaks, norm }: Survey, limit: number): Trial {
  const n = a.rows;
  const permutation = factorLu(a);
  const rowSizes = rowFactors.map((_, i) => 1 / rowFactors[permutation[i]]);
  const unstable = rowSizes.some(
    (size, i) => !(Math.abs(a.data[indexOf(a, i, i)]) <= MAX_GROWTH * n * size * columnPeaks[i]),
  );
  const solve = (x: Block, transpose: boolean): void => {
    weigh(x, transpose ? columnPeaks : rowSizes);
    solveLu(a, x, transpose);
    weigh(x, transpose ? rowSizes : columnPeaks);
  };
  const condition = hasZeroOnDiagonal(a) ? Number.POSITIVE_INFINITY : norm * estimateNorm(n, solve, limit / norm);
  return { permutation, condition, unstable };
}
