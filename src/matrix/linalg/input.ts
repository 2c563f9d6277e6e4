import { copyMatrix } from '../../blas/ops/copy-matrix.ts';
import { indexOf } from '../../heap/strided.ts';
import { maxAbs } from '../../lapack/scaling.ts';
import { isSymmetricWithin } from '../../lapack/symmetry.ts';
import type { Block } from '../../lapack/workspace.ts';
import { Matrix } from '../matrix.ts';
import { copyOf } from '../view.ts';

/** Far above the rounding in a product such as B·D·Bᵀ, and far below any asymmetry that was meant. */
const SYMMETRY_TOLERANCE = 1e-10;

/** A new Matrix with the elements of `a`. */
export function matrixFrom(a: Block): Matrix {
  return new Matrix(copyOf(a));
}

/** Throws a RangeError that names the first NaN or infinity of `a`, if it has one. */
export function checkAllFinite(name: string, a: Block): void {
  for (let row = 0; row < a.rows; row++) {
    for (let col = 0; col < a.cols; col++) {
      const value = a.data[indexOf(a, row, col)];
      if (Number.isFinite(value)) continue;
      throw new RangeError(`${name} must be finite; got ${value} at row ${row}, column ${col}`);
    }
  }
}

/** Copies `a` into a workspace and returns its largest magnitude. Throws if it holds NaN or an infinity. */
export function copyFinite(name: string, a: Block, work: Block): number {
  copyMatrix(a, work);
  const largest = maxAbs(work);
  if (Number.isNaN(largest)) checkAllFinite(name, work);
  return largest;
}

/**
 * Throws a RangeError unless the square `a` is finite, and symmetric to rounding. `work` is its copy in the heap, at any
 * scale. Element (i, j) is judged against the largest element, or for a `'definite'` matrix against √|aᵢᵢ·aⱼⱼ|.
 */
export function checkSymmetric(name: string, a: Block, work: Block, kind: 'any' | 'definite' = 'any'): void {
  const largest = kind === 'any' ? maxAbs(work) : undefined;
  const at = (from: Block, row: number, col: number): number => from.data[indexOf(from, row, col)];
  const slack = new Float64Array(a.rows).map(
    (_, i) => Math.sqrt(SYMMETRY_TOLERANCE) * Math.sqrt(largest ?? Math.abs(at(work, i, i))),
  );
  if (isSymmetricWithin(work, slack)) return;
  checkAllFinite(name, a);
  for (let i = 0; i < a.rows; i++) {
    for (let j = i + 1; j < a.rows; j++) {
      if (Math.abs(at(work, i, j) - at(work, j, i)) <= slack[i] * slack[j]) continue;
      const [above, below] = [`${at(a, i, j)} at row ${i}, column ${j}`, `${at(a, j, i)} at row ${j}, column ${i}`];
      throw new RangeError(`${name} is not symmetric: it has ${above}, but ${below}`);
    }
  }
}
