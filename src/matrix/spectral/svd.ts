import { HEAP_LIMIT } from '../../heap/memory.ts';
import { transposed } from '../../heap/strided.ts';
import type { Block } from '../../lapack/workspace.ts';
import { type MatrixLike, matrixOf } from '../arguments.ts';
import { matrixFrom } from '../linalg/input.ts';
import type { Matrix } from '../matrix.ts';
import { shapeText } from '../view.ts';
import { scaledValues, withSvd } from './decompose.ts';
import { flagOption } from './options.ts';
import { unscaled } from './scaled.ts';

export interface Svd {
  /** The left singular vectors, as columns. */
  readonly u: Matrix;
  /** The min(m, n) singular values, in descending order. */
  readonly s: Float64Array;
  /** The right singular vectors, as rows. */
  readonly vt: Matrix;
}

export interface SvdOptions {
  /** True by default, as in NumPy: U is m × m and Vᵀ is n × n. False gives m × k and k × n, for k = min(m, n). */
  readonly fullMatrices?: boolean;
}

/** A = U·diag(s)·Vᵀ, the singular value decomposition. */
export function svd(a: MatrixLike, options?: SvdOptions): Svd {
  const elements = matrixOf('svd', 'a', a);
  const extent = flagOption('svd', options, 'fullMatrices') ? 'full' : 'thin';
  const longer = Math.max(elements.rows, elements.cols);
  if (extent === 'full' && elements.rows !== elements.cols && 8 * longer ** 2 > HEAP_LIMIT) {
    throw new RangeError(
      `svd: a is ${shapeText(elements)}, so its full form has a ${longer}×${longer} factor, which cannot fit in the heap. ` +
        'For the thin form, pass { fullMatrices: false }',
    );
  }
  return withSvd('svd', elements, extent, extent, ({ s, exponent }, u, v) => ({
    u: matrixFrom(u),
    s: unscaled(s, exponent),
    vt: matrixFrom(transposed(v)),
  }));
}

/** The singular values in descending order. Errors name `routine`. */
export function singularValues(routine: string, a: Block): Float64Array {
  const { s, exponent } = scaledValues(routine, a);
  return unscaled(s, exponent);
}

/** The s of A = U·diag(s)·Vᵀ, in descending order, without the cost of the vectors. */
export function svdvals(a: MatrixLike): Float64Array {
  return singularValues('svdvals', matrixOf('svdvals', 'a', a));
}
