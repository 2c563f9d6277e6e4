import { symmetricEigen } from '../../lapack/spectral/symmetric/eigen.ts';
import { type Block, withWorkspace } from '../../lapack/workspace.ts';
import { checkSquare, type MatrixLike, matrixOf } from '../arguments.ts';
import { checkSymmetric, matrixFrom } from '../linalg/input.ts';
import type { Matrix } from '../matrix.ts';
import { unscaled, withTallCopy } from './scaled.ts';

export interface Eigh {
  /** The eigenvalues, in ascending order. */
  readonly values: Float64Array;
  /** Orthonormal eigenvectors: column j belongs to `values[j]`. */
  readonly vectors: Matrix;
}

function withSymmetric<Result>(routine: string, a: unknown, use: (work: Block, exponent: number) => Result): Result {
  const elements = matrixOf(routine, 'a', a);
  checkSquare(routine, 'a', elements);
  return withTallCopy(routine, elements, (work, exponent) => {
    checkSymmetric(`${routine}: a`, elements, work);
    return use(work, exponent);
  });
}

/** A = V·diag(values)·Vᵀ for a symmetric A. */
export function eigh(a: MatrixLike): Eigh {
  return withSymmetric('eigh', a, (work, exponent) =>
    withWorkspace(work.rows, work.cols, (vectors) => ({
      values: unscaled(symmetricEigen(work, vectors), exponent),
      vectors: matrixFrom(vectors),
    })),
  );
}

/** The λ of Av = λv for a symmetric A, in ascending order, without the cost of the vectors. */
export function eigvalsh(a: MatrixLike): Float64Array {
  return withSymmetric('eigvalsh', a, (work, exponent) => unscaled(symmetricEigen(work), exponent));
}
