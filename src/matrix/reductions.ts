// The public reductions, with NumPy's names and conventions. src/reduce/ does the work.
import { checkArray } from '../blas/checks.ts';
import { asRow, type StridedMatrix, stridedVector, transposed } from '../heap/strided.ts';
import { type Axis, foldedCount } from '../reduce/fold.ts';
import { innerProducts } from '../reduce/inner-products.ts';
import { vectorNorms } from '../reduce/norms.ts';
import { extremePositions, extremes, means, spreads, sums } from '../reduce/statistics.ts';
import { checkBoolean, checkOptions, describe } from '../support/checks.ts';
import {
  checkFinite,
  isList,
  isVector,
  type MatrixLike,
  matrixAxisOf,
  matrixOf,
  refuseAxis,
  type VectorLike,
  vectorOf,
} from './arguments.ts';
import { viewIn } from './base.ts';
import { matrixNorm } from './matrix-norm.ts';
import { shapeText } from './view.ts';

/** A reduction gives a number, or for a matrix with `axis` a number for each column (0) or each row (1). */
interface Reduction<Options = unknown, More extends unknown[] = []> {
  (x: MatrixLike, ...rest: [...More, options: Options & { axis: 0 | 1 | -1 | -2 }]): Float64Array;
  (x: VectorLike | MatrixLike, ...rest: [...More, options?: Options & { axis?: undefined }]): number;
  (x: VectorLike | MatrixLike, ...rest: [...More, options?: Options & { axis?: number }]): number | Float64Array;
}

interface SumOptions {
  /** Keeps the rounding error of every addition, as if summing with twice the precision. */
  compensated?: boolean;
}

interface SpreadOptions {
  /** The divisor is the count less this: 0 for a population, 1 for a sample. */
  ddof?: number;
}

interface NormOptions {
  /** NumPy's `ord`: any number for a vector; 'fro', 'nuc', ±1, ±2 or ±Infinity for a matrix. */
  ord?: number | 'fro' | 'nuc';
}

type AllOptions = SumOptions & SpreadOptions & NormOptions & { axis?: number };

/** A checked call. A vector is a matrix of one row. */
interface Call {
  readonly routine: string;
  readonly a: StridedMatrix;
  readonly vector: boolean;
  readonly axis: Axis;
  readonly options: AllOptions;
}

function elementsOf(routine: string, name: string, value: unknown): StridedMatrix {
  if (value instanceof Float32Array) {
    checkArray(routine, name, Float32Array, value);
    return asRow(stridedVector(value));
  }
  if (isVector(value)) return asRow(vectorOf(routine, name, value));
  if (viewIn(value) || isList(value)) return matrixOf(routine, name, value);
  throw new TypeError(`${routine}: ${name} must be an array of numbers or a Matrix; got ${describe(value)}`);
}

function axisOf(routine: string, axis: unknown, vector: boolean): Axis {
  if (axis === undefined) return undefined;
  if (!vector) return matrixAxisOf(routine, axis);
  return axis === 0 || axis === -1 ? undefined : refuseAxis(routine, '0 for a vector', axis);
}

function callOf(routine: string, known: readonly string[], x: unknown, options: AllOptions | undefined): Call {
  const a = elementsOf(routine, 'x', x);
  if (options !== undefined) checkOptions(`${routine}: options`, options, known);
  const vector = isVector(x);
  return { routine, a, vector, axis: axisOf(routine, options?.axis, vector), options: options ?? {} };
}

function resultOf({ axis }: Call, results: Float64Array): number | Float64Array {
  return axis === undefined ? results[0] : results;
}

function reduction<Options>(
  routine: string,
  known: readonly string[],
  reduce: (call: Call) => Float64Array,
): Reduction<Options> {
  return ((x: unknown, options?: AllOptions) => {
    const call = callOf(routine, known, x, options);
    return resultOf(call, reduce(call));
  }) as Reduction<Options>;
}

function compensatedOf({ routine, options: { compensated = false } }: Call): boolean {
  checkBoolean(`${routine}: compensated`, compensated);
  return compensated;
}

function spread({ routine, a, axis, options: { ddof = 0 } }: Call, root: boolean): Float64Array {
  checkFinite(routine, 'ddof', ddof, 0);
  return spreads(a, axis, ddof, root);
}

function checkNotEmpty({ routine, a, axis }: Call): void {
  if (foldedCount(a, axis) > 0) return;
  const what = axis === undefined ? 'x is' : `the ${axis === 0 ? 'columns' : 'rows'} of x are`;
  throw new RangeError(`${routine}: ${what} empty, so there is no element to choose`);
}

function extreme(routine: string, largest: boolean, find: typeof extremePositions): Reduction {
  return reduction(routine, ['axis'], (call) => {
    checkNotEmpty(call);
    return find(call.a, call.axis, largest);
  });
}

function norms(call: Call): Float64Array {
  const { a, axis, vector, options } = call;
  if (!vector && axis === undefined) return Float64Array.of(matrixNorm(a as StridedMatrix<Float64Array>, options.ord));
  const { ord = 2 } = options;
  if (typeof ord !== 'number' || Number.isNaN(ord)) {
    throw new TypeError(`norm: ord must be a number for a vector, or with axis; got ${describe(ord)}`);
  }
  if (ord < 0) checkNotEmpty(call);
  return vectorNorms(a, axis, ord);
}

/** Σx, with an error that does not grow with the length. It is 0 for no elements. */
export const sum: Reduction<SumOptions> = reduction('sum', ['axis', 'compensated'], (call) =>
  sums(call.a, call.axis, compensatedOf(call)),
);

/** Σx / n. It is NaN for no elements. */
export const mean: Reduction<SumOptions> = reduction('mean', ['axis', 'compensated'], (call) =>
  means(call.a, call.axis, compensatedOf(call)),
);

/** Σ(x − mean)² / (n − ddof). It is NaN for no elements. */
export const variance: Reduction<SpreadOptions> = reduction('variance', ['axis', 'ddof'], (call) =>
  spread(call, false),
);

/** √variance, which is right even where the variance itself would overflow or underflow. */
export const std: Reduction<SpreadOptions> = reduction('std', ['axis', 'ddof'], (call) => spread(call, true));

/** The smallest element, or NaN if any is NaN. Throws a RangeError for no elements. */
export const min: Reduction = extreme('min', false, extremes);

/** The largest element, or NaN if any is NaN. Throws a RangeError for no elements. */
export const max: Reduction = extreme('max', true, extremes);

/** The index of the first smallest element, or of the first NaN. A whole matrix is counted row by row. */
export const argmin: Reduction = extreme('argmin', false, extremePositions);

/** The index of the first largest element, or of the first NaN. A whole matrix is counted row by row. */
export const argmax: Reduction = extreme('argmax', true, extremePositions);

/** ‖x‖: by default √Σx², with no overflow or underflow on the way. With `axis`, the norm of each column or row. */
export const norm: Reduction<NormOptions> = reduction('norm', ['axis', 'ord'], norms);

type Dot = Reduction<unknown, [y: VectorLike | MatrixLike]>;

function sizeText(value: unknown, a: StridedMatrix): string {
  return isVector(value) ? `has length ${a.cols}` : `is ${shapeText(a)}`;
}

/** Σxy, over two vectors of one length or two matrices of one shape. A single row or column counts as a vector. */
export const dot: Dot = ((x: unknown, y: unknown, options?: AllOptions) => {
  const call = callOf('dot', ['axis'], x, options);
  const { a, axis } = call;
  const given = elementsOf('dot', 'y', y);
  const turns = (axis === undefined || isVector(y)) && given.rows !== a.rows && (a.rows === 1 || a.cols === 1);
  const b = turns ? transposed(given) : given;
  if (a.rows !== b.rows || a.cols !== b.cols) {
    const hint = call.vector && isVector(y) ? '' : '. For a matrix product, use matmul';
    throw new RangeError(
      `dot: x and y must have one shape, but x ${sizeText(x, a)} and y ${sizeText(y, given)}${hint}`,
    );
  }
  return resultOf(call, innerProducts(a, b, axis));
}) as Dot;
