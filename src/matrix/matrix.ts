import type { MatrixLike, VectorLike } from './arguments.ts';
import { viewOf } from './base.ts';
import { fromJSON, type MatrixJSON, rowToArray, toFlat, toJSON, toRows } from './convert.ts';
import type { OrderOptions } from './create.ts';
import * as create from './create.ts';
import { ElementwiseMethods } from './elementwise/methods.ts';
import { type FormatOptions, format } from './format.ts';
import { type MatmulOptions, matmul, matmulAsync } from './product.ts';
import { type NormalOptions, normal, type UniformOptions, uniform } from './random.ts';
import { reshape, select, swapLines } from './rearrange.ts';
import type { SliceRange } from './slicing.ts';
import * as slicing from './slicing.ts';
import { copyOf, elementsOf, shapeText, View } from './view.ts';

/** A dense matrix of doubles, or a view of one. Its algorithms are in the files beside this one. */
export class Matrix extends ElementwiseMethods<Matrix> {
  static {
    // Bundling renames a class that refers to itself, and error messages show the name.
    Object.defineProperty(Matrix, 'name', { value: 'Matrix' });
  }

  static {
    Object.defineProperty(Matrix.prototype, Symbol.for('nodejs.util.inspect.custom'), {
      value(this: Matrix, depth: number | null): string {
        return depth !== null && depth < 0 ? `[Matrix ${shapeText(this)}]` : this.toString();
      },
    });
  }

  /** A copy of nested arrays, one for each row, or of another Matrix. */
  static from(rows: MatrixLike): Matrix {
    return new Matrix(create.fromRows('Matrix.from: rows', rows));
  }

  /** A copy of `rows * cols` values. */
  static fromFlat(rows: number, cols: number, values: VectorLike, options?: OrderOptions): Matrix {
    return new Matrix(create.fromFlat(rows, cols, values, options));
  }

  /** A matrix over your own array, with no copy: each sees what is written to the other. */
  static wrap(rows: number, cols: number, values: Float64Array, options?: OrderOptions): Matrix {
    return new Matrix(create.wrap(rows, cols, values, options));
  }

  /** aᵢⱼ = fn(i, j), called row by row. */
  static fromFunction(rows: number, cols: number, fn: (row: number, col: number) => number): Matrix {
    return new Matrix(create.fromFunction(rows, cols, fn));
  }

  /** The matrix that `JSON.stringify` wrote, from the text or from what `JSON.parse` made of it. */
  static fromJSON(json: string | MatrixJSON): Matrix {
    return new Matrix(fromJSON(json));
  }

  static zeros(rows: number, cols: number): Matrix {
    return new Matrix(create.filled('Matrix.zeros', rows, cols, 0));
  }

  static ones(rows: number, cols: number): Matrix {
    return new Matrix(create.filled('Matrix.ones', rows, cols, 1));
  }

  static full(rows: number, cols: number, value: number): Matrix {
    return new Matrix(create.filled('Matrix.full', rows, cols, value));
  }

  /** Ones on the diagonal, zeros elsewhere. */
  static identity(rows: number, cols: number = rows): Matrix {
    return new Matrix(create.identity(rows, cols));
  }

  /** A square matrix with `values` on its diagonal and zeros elsewhere. */
  static diagonal(values: VectorLike | MatrixLike): Matrix {
    return new Matrix(create.fromDiagonal(values));
  }

  /** A 1×n copy of `values`. */
  static rowVector(values: VectorLike | MatrixLike): Matrix {
    return new Matrix(create.rowVector(values));
  }

  /** An n×1 copy of `values`. */
  static columnVector(values: VectorLike | MatrixLike): Matrix {
    return new Matrix(create.columnVector(values));
  }

  /** Elements uniform in [min, max), which is [0, 1) by default. */
  static random(rows: number, cols: number, options?: UniformOptions): Matrix {
    return new Matrix(uniform(rows, cols, options));
  }

  /** Normally distributed elements. */
  static randomNormal(rows: number, cols: number, options?: NormalOptions): Matrix {
    return new Matrix(normal(rows, cols, options));
  }

  /** Aᵀ, as a view. */
  transpose(): Matrix {
    return new Matrix(slicing.transpose(viewOf(this)));
  }

  /** A view of the `rows` × `cols` block whose first element is (row, col). */
  block(row: number, col: number, rows: number, cols: number): Matrix {
    return new Matrix(slicing.block(viewOf(this), row, col, rows, cols));
  }

  /** A 1×n view of one row. */
  row(index: number): Matrix {
    return new Matrix(slicing.row(viewOf(this), index));
  }

  /** An n×1 view of one column. */
  column(index: number): Matrix {
    return new Matrix(slicing.column(viewOf(this), index));
  }

  /** An n×1 view of the diagonal, or of the one `offset` above it (below, if negative). */
  diagonal(offset = 0): Matrix {
    return new Matrix(slicing.diagonal(viewOf(this), offset));
  }

  /** A view of ranges of rows and columns, with any steps. A range left out means all. */
  slice(rows?: SliceRange, cols?: SliceRange): Matrix {
    return new Matrix(slicing.slice(viewOf(this), rows, cols));
  }

  /** A view with the last row first. */
  flipRows(): Matrix {
    return new Matrix(slicing.flipRows(viewOf(this)));
  }

  /** A view with the last column first. */
  flipColumns(): Matrix {
    return new Matrix(slicing.flipColumns(viewOf(this)));
  }

  /** A dense copy that shares nothing. */
  clone(): Matrix {
    return new Matrix(copyOf(elementsOf(viewOf(this), 'clone')));
  }

  /** A copy of the rows and columns listed, in that order, repeats allowed. A list left out means all. */
  select(rows?: VectorLike, cols?: VectorLike): Matrix {
    return new Matrix(select(elementsOf(viewOf(this), 'select'), rows, cols));
  }

  /** A copy of another shape, with the same elements row after row. */
  reshape(rows: number, cols: number): Matrix {
    return new Matrix(reshape(viewOf(this), rows, cols));
  }

  /** Exchanges two rows in place. */
  swapRows(first: number, second: number): this {
    swapLines('swapRows', 'row', viewOf(this), first, second);
    return this;
  }

  /** Exchanges two columns in place. */
  swapColumns(first: number, second: number): this {
    swapLines('swapColumns', 'column', viewOf(this), first, second);
    return this;
  }

  /** αAB + β·out. A vector `b` gives a vector. */
  matmul(b: MatrixLike, options?: MatmulOptions<Matrix>): Matrix;
  matmul(b: VectorLike, options?: MatmulOptions<Float64Array>): Float64Array;
  matmul(b: MatrixLike | VectorLike, options?: MatmulOptions<Matrix | Float64Array>): Matrix | Float64Array {
    const result = matmul(viewOf(this), b, options);
    return options?.out ?? productOf(result);
  }

  /** As `matmul`, on workers, so that the event loop stays free. Change no operand until it settles. */
  matmulAsync(b: MatrixLike, options?: MatmulOptions<Matrix>): Promise<Matrix>;
  matmulAsync(b: VectorLike, options?: MatmulOptions<Float64Array>): Promise<Float64Array>;
  async matmulAsync(
    b: MatrixLike | VectorLike,
    options?: MatmulOptions<Matrix | Float64Array>,
  ): Promise<Matrix | Float64Array> {
    const out = options?.out;
    const result = await matmulAsync(viewOf(this), b, options);
    return out ?? productOf(result);
  }

  /** A copy as nested arrays, one for each row. */
  toArray(): number[][] {
    return toRows(elementsOf(viewOf(this), 'toArray'));
  }

  /** A copy as one ordinary array. */
  toFlat(options?: OrderOptions): Float64Array {
    return toFlat(elementsOf(viewOf(this), 'toFlat'), options);
  }

  /** The rows, with strings for NaN and the infinities, which JSON lacks. */
  toJSON(): MatrixJSON {
    return toJSON(elementsOf(viewOf(this), 'toJSON'));
  }

  /** The shape and the elements in aligned columns, abridged when large. */
  override toString(options?: FormatOptions): string {
    return format(viewOf(this), options);
  }

  /** A copy of each row in turn. */
  *[Symbol.iterator](): IterableIterator<number[]> {
    for (let row = 0; row < this.rows; row++) yield rowToArray(elementsOf(viewOf(this)), row);
  }
}

function productOf(result: View | Float64Array): Matrix | Float64Array {
  return result instanceof View ? new Matrix(result) : result;
}
