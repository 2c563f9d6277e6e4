// Chooses the scaling under which a square matrix is factored, and so decides whether it is singular.
import { copyMatrix } from '../blas/ops/copy-matrix.ts';
import { indexOf, stridedMatrix, transposed } from '../heap/strided.ts';
import { SINGULAR_CONDITION } from './condition.ts';
import { type Exponents, negated, scaleByExponents, spreadOf, topExponents } from './exponents.ts';
import { geometricColumnExponents } from './geometric-scaling.ts';
import { type Survey, survey, type Trial, tryLu } from './scaled-lu.ts';
import { exponentOf } from './scaling.ts';
import { type Block, withWorkspace } from './workspace.ts';

/** Sizes within 2 to this power of each other are as good as equal. */
const EVEN_SPREAD = 2;

/** Rows further apart than 2 to this power may owe it to their columns, and scaling them may then mislead pivoting. */
const WIDE_SPREAD = 8;

/** The condition number, per row, from which that is suspected. */
const DOUBTFUL_CONDITION = 1000;

/** A second scaling must win by this factor, or it would be a second chance for rounding errors to hide a zero. */
const SECOND_OPINION_MARGIN = 64;

const SAFE_EXPONENT = 200;

/** A column this small beside its rows may have lost digits to underflow. */
const MIN_COLUMN_PEAK = 2 ** -500;

/** What goes with L and U, where P·diag(2^rows)·A·J·diag(2^cols) = L·U. */
export interface Equilibration {
  readonly permutation: Int32Array;
  readonly rows: Exponents;
  readonly cols: Exponents;
  /** Whether J reverses the columns; otherwise it is the identity. */
  readonly reversed: boolean;
  /** Whether A is singular to working precision. */
  readonly singular: boolean;
}

type Attempt = Trial & Pick<Equilibration, 'rows' | 'cols'>;

export function reversedColumns(a: Block): Block {
  return stridedMatrix(a.data, a.rows, a.cols, a.rowStride, -a.colStride, indexOf(a, 0, a.cols - 1));
}

function scaleByLargest(work: Block, scales: Survey, exponents: Int32Array, limit: number): Attempt {
  const even = spreadOf(exponents) <= EVEN_SPREAD && Math.abs(exponents[0] ?? 0) <= SAFE_EXPONENT;
  const rows = even ? undefined : exponents;
  scaleByExponents(work, rows, undefined);
  if (rows) scales.rowFactors.fill(1);
  return { rows, cols: undefined, ...tryLu(work, scales, limit) };
}

function scaleByColumns(a: Block, work: Block, cols: Int32Array): Attempt {
  copyMatrix(a, work);
  const rows = negated(topExponents(transposed(work), cols));
  scaleByExponents(work, rows, cols);
  const trial = tryLu(work, survey(work) as Survey, 0);
  return { rows, cols, ...trial, condition: trial.condition * SECOND_OPINION_MARGIN };
}

/** Scaling by the largest elements serves nearly always. Where it leaves doubt, geometric scaling may do better. */
function factorBestScaled(a: Block, work: Block): Attempt | undefined {
  copyMatrix(a, work);
  const scales = survey(work);
  if (!scales) return undefined;
  const { columnPeaks } = scales;
  if (columnPeaks.some((peak) => peak < MIN_COLUMN_PEAK)) return scaleByColumns(a, work, geometricColumnExponents(a));
  const exponents = Int32Array.from(scales.rowFactors, exponentOf);
  const limit = spreadOf(exponents) > WIDE_SPREAD ? DOUBTFUL_CONDITION * a.rows : SINGULAR_CONDITION;
  const first = scaleByLargest(work, scales, exponents, limit);
  if (first.condition < limit) return first;
  const cols = geometricColumnExponents(a);
  if (spreadOf(cols.map((exponent, j) => exponent + exponentOf(columnPeaks[j]))) <= EVEN_SPREAD) return first;
  const takeIfBetter = (other: Block): Attempt => {
    const second = scaleByColumns(a, other, cols);
    if (!(second.condition < Math.min(first.condition, SINGULAR_CONDITION))) return first;
    copyMatrix(other, work);
    return second;
  };
  return withWorkspace(a.rows, a.cols, takeIfBetter, 'row-major');
}

/**
 * P·diag(2^rows)·A·J·diag(2^cols) = L·U for a square A, into the row-major heap matrix `work`.
 * Returns undefined if A is not finite.
 */
export function factorEquilibratedLu(a: Block, work: Block): Equilibration | undefined {
  const forward = factorBestScaled(a, work);
  if (!forward) return undefined;
  // Exponential growth, as in Wilkinson's matrix, builds up in late columns. It cannot once those go first.
  const reversed = forward.unstable;
  const { permutation, rows, cols, condition } = reversed
    ? (factorBestScaled(reversedColumns(a), work) as Attempt)
    : forward;
  return { permutation, rows, cols, reversed, singular: !(condition < SINGULAR_CONDITION) };
}
