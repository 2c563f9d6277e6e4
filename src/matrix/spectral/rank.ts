import { timesPowerOfTwo } from '../../lapack/scaling.ts';
import { checkOptions } from '../../support/checks.ts';
import { checkFinite, type MatrixLike, matrixOf } from '../arguments.ts';
import type { Shape } from '../view.ts';
import { type ScaledValues, scaledValues } from './decompose.ts';

/** Which singular values count as zero. Give one of the two at most. */
export interface RankOptions {
  /** Those up to `tol`. */
  readonly tol?: number;
  /** Those up to `rtol` times the largest. The default is max(m, n)·ε. */
  readonly rtol?: number;
}

/** Checks `options`, and returns the function that counts the singular values of `a` above their cutoff. */
export function rankCounter(routine: string, a: Shape, options?: RankOptions): (values: ScaledValues) => number {
  checkOptions(`${routine}: options`, options, ['tol', 'rtol']);
  const { tol, rtol = Math.max(a.rows, a.cols) * Number.EPSILON } = options ?? {};
  if (tol !== undefined) checkFinite(routine, 'tol', tol, 0);
  checkFinite(routine, 'rtol', rtol, 0);
  if (tol !== undefined && options?.rtol !== undefined) throw new TypeError(`${routine}: give tol or rtol, not both`);
  return ({ s, exponent }) => {
    const cutoff = tol === undefined ? rtol * s[0] : timesPowerOfTwo(tol, -exponent);
    return s.findLastIndex((value) => value > cutoff) + 1;
  };
}

/** rank(A): the number of singular values that do not count as zero. */
export function rank(a: MatrixLike, options?: RankOptions): number {
  const elements = matrixOf('rank', 'a', a);
  return rankCounter('rank', elements, options)(scaledValues('rank', elements));
}
