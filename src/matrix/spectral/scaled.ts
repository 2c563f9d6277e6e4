import { transposed } from '../../heap/strided.ts';
import { scaleIntoRange, timesPowerOfTwo } from '../../lapack/scaling.ts';
import { type Block, withWorkspace } from '../../lapack/workspace.ts';
import { copyFinite } from '../linalg/input.ts';

/** The iterations are safe for norms within 2^±400. Scaling no further than that keeps the most small elements. */
const SAFE_EXPONENT = 400;

/** Calls `use` with a finite heap copy of `a`, or of its transpose if `a` is wide: that is work·2^exponent. */
export function withTallCopy<Result>(
  routine: string,
  a: Block,
  use: (work: Block, exponent: number) => Result,
): Result {
  return withWorkspace(Math.max(a.rows, a.cols), Math.min(a.rows, a.cols), (work) => {
    const largest = copyFinite(`${routine}: a`, a, a.rows < a.cols ? transposed(work) : work);
    return use(work, scaleIntoRange(work, largest, SAFE_EXPONENT));
  });
}

/** values·2^exponent, in place. A negative zero becomes 0. */
export function unscaled(values: Float64Array, exponent: number): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] = timesPowerOfTwo(values[i], exponent) + 0;
  return values;
}
