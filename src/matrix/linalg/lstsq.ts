import { type Fit, solveLeastSquares } from '../../lapack/least-squares.ts';
import { roundingLevel } from '../../lapack/pivoted-qr.ts';
import { withWorkspace } from '../../lapack/workspace.ts';
import { checkOptions } from '../../support/checks.ts';
import { checkFinite, type MatrixLike, matrixOf } from '../arguments.ts';
import { copyFinite } from './input.ts';
import { type RightHandSide, type Solution, solveFor } from './right-hand-side.ts';

export interface LstsqOptions {
  /** With all columns scaled to one norm, directions weaker than this share of the strongest count as zero. */
  rcond?: number;
}

export interface LstsqResult<X> {
  /** The solution. */
  x: X;
  /** How many columns of A are independent. */
  rank: number;
  /** ‖b − A·x‖² for each right-hand side. */
  residuals: Float64Array;
}

/** The x of least norm among those that minimise ‖b − A·x‖, for any shape and rank. */
export function lstsq<B extends RightHandSide>(a: MatrixLike, b: B, options?: LstsqOptions): LstsqResult<Solution<B>> {
  const given = matrixOf('lstsq', 'a', a);
  const { rows, cols } = given;
  checkOptions('lstsq: options', options, ['rcond']);
  const { rcond = roundingLevel(rows, cols) } = options ?? {};
  checkFinite('lstsq', 'rcond', rcond, 0);
  let fit: Fit | undefined;
  const x = solveFor('lstsq', b, rows, cols, (columns) =>
    withWorkspace(rows, cols, (work) => {
      copyFinite('lstsq: a', given, work);
      fit = solveLeastSquares(given, work, columns, rcond);
    }),
  );
  const { rank, distances } = fit as Fit;
  return { x, rank, residuals: distances.map((distance) => distance * distance) };
}
