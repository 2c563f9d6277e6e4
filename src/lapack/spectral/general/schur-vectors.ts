import { gemm } from '../../../blas/ops/gemm.ts';
import { scal } from '../../../blas/ops/scal.ts';
import { blockOf, columnOf } from '../../../heap/strided.ts';
import { SPECTRAL } from '../../../kernels/tuning/spectral.ts';
import { setIdentity } from '../../fill.ts';
import { maxAbs } from '../../scaling.ts';
import type { Block } from '../../workspace.ts';
import { get, set } from '../elements.ts';
import { unitFactor } from '../unit-factor.ts';
import { blockSizeFrom, blockSizeTo, imaginaryPart } from './schur-block.ts';
import { type Complex, complex, sizeOf, solveShifted } from './shifted-solve.ts';

/** With ‖T‖ near 1, a vector kept below the first and divided by no less than the second cannot overflow. */
const GROWTH_LIMIT = 2 ** 64;
const SMALLEST_PIVOT = 2 ** -800;

/** An eigenvector in the making: column `column` of X, and for a complex λ the next one as its imaginary part. */
interface Eigenvector {
  readonly column: number;
  readonly width: number;
  readonly lambda: Complex;
}

/** Row i of what is left to solve for, given the rows of the vector from `from` up to `to`. */
function remainder(t: Block, x: Block, { column, width }: Eigenvector, i: number, from: number, to: number): Complex {
  let re = get(x, i, column);
  let im = width === 2 ? get(x, i, column + 1) : 0;
  for (let k = from; k < to; k++) {
    const factor = get(t, i, k);
    re -= factor * get(x, k, column);
    if (width === 2) im -= factor * get(x, k, column + 1);
  }
  return complex(re, im);
}

/** Solves for the vector's rows from `start` up to `end`, from which all later rows have been subtracted. */
function substitute(t: Block, x: Block, vector: Eigenvector, start: number, end: number): void {
  const { column, width, lambda } = vector;
  const floor = Math.max(Number.EPSILON * sizeOf(lambda), SMALLEST_PIVOT);
  const known = Math.min(end, column + width);
  for (let solved = Math.min(end, column); solved > start; ) {
    const k = solved - blockSizeTo(t, solved - 1);
    const first = remainder(t, x, vector, k, solved, known);
    const rhs = k + 1 < solved ? [first, remainder(t, x, vector, k + 1, solved, known)] : [first];
    const solution = solveShifted(t, k, lambda, rhs, floor);
    let largest = 0;
    for (let i = 0; i < solution.length; i++) {
      set(x, k + i, column, solution[i].re);
      if (width === 2) set(x, k + i, column + 1, solution[i].im);
      largest = Math.max(largest, sizeOf(solution[i]));
    }
    if (largest > GROWTH_LIMIT) for (let j = 0; j < width; j++) scal(1 / largest, columnOf(x, column + j));
    solved = k;
  }
}

/** Puts each diagonal block's own eigenvector on X's diagonal: (1, iω/b) or (−ω/c, i) for [[a, b], [c, a]]. */
function startVectors(t: Block, x: Block, factor: number): Eigenvector[] {
  const vectors: Eigenvector[] = [];
  setIdentity(x);
  for (let k = 0; k < t.rows; k += blockSizeFrom(t, k)) {
    const width = blockSizeFrom(t, k);
    const omega = width === 2 ? imaginaryPart(t, k) : 0;
    vectors.push({ column: k, width, lambda: complex(factor * get(t, k, k), factor * omega) });
    if (width === 1) continue;
    const [b, c] = [get(t, k, k + 1), get(t, k + 1, k)];
    if (Math.abs(b) >= Math.abs(c)) set(x, k + 1, k + 1, omega / b);
    else set(x, k, k, -omega / c);
  }
  return vectors;
}

/**
 * (T − λI)x = 0 for every eigenvalue of quasi-triangular T, which is rescaled. X is upper triangular. A complex pair
 * has two columns: the real and imaginary parts of the vector for the eigenvalue with positive imaginary part.
 */
export function schurVectors(t: Block, x: Block): void {
  const n = t.rows;
  const factor = unitFactor(maxAbs(t));
  const vectors = startVectors(t, x, factor);
  for (let j = 0; j < n; j++) scal(factor, columnOf(t, j));
  for (let end = n; end > 0; ) {
    let start = Math.max(0, end - SPECTRAL.substitutionBlock);
    start -= blockSizeTo(t, start) - 1;
    for (const vector of vectors) if (vector.column > start) substitute(t, x, vector, start, end);
    const solved = blockOf(x, start, start, end - start, n - start);
    if (start > 0)
      gemm(-1, blockOf(t, 0, start, start, solved.rows), solved, 1, blockOf(x, 0, start, start, solved.cols));
    end = start;
  }
}
