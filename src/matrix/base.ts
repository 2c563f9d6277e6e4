import { HELD } from '../heap/scope.ts';
import { checkInteger, describe } from '../support/checks.ts';
import { checkNotDisposed, type Shape, shapeText, View } from './view.ts';

/** The view inside `value` if it is a Matrix. */
export let viewIn: (value: unknown) => View | undefined;

/** The view inside a Matrix. */
export let viewOf: (matrix: MatrixBase) => View;

/** Throws unless `index` is one of the view's rows or columns. */
export function checkIndex(routine: string, axis: 'row' | 'column', index: number, shape: Shape): void {
  if (Number.isInteger(index) && index >= 0 && index < (axis === 'row' ? shape.rows : shape.cols)) return;
  checkInteger(`${routine}: ${axis}`, index, Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY);
  throw new RangeError(`${routine}: ${axis} ${index} is out of range for a ${shapeText(shape)} matrix`);
}

function positionOf(routine: string, view: View, row: number, col: number): number {
  checkNotDisposed(routine, 'the matrix', view);
  checkIndex(routine, 'row', row, view);
  checkIndex(routine, 'column', col, view);
  return view.storage.start + view.offset + row * view.rowStride + col * view.colStride;
}

/** The shape, elements and lifetime of a Matrix. Algorithms take this, so that Matrix can import them. */
export abstract class MatrixBase {
  readonly #view: View;

  static {
    viewOf = (matrix) => matrix.#view;
    viewIn = (value) => (typeof value === 'object' && value !== null && #view in value ? value.#view : undefined);
    Object.defineProperty(MatrixBase.prototype, HELD, {
      value(this: MatrixBase): unknown[] {
        const { storage } = this.#view;
        return storage.wrapsArray || storage.isAlias ? [storage, storage.data] : [storage];
      },
    });
  }

  /** Not for users, who call `Matrix.from`, `Matrix.zeros` and the like. */
  constructor(view: View) {
    if (!(view instanceof View)) {
      throw new TypeError('make a Matrix with Matrix.from(rows), Matrix.zeros(rows, cols) or the like, not with new');
    }
    this.#view = view;
  }

  get rows(): number {
    return this.#view.rows;
  }

  get cols(): number {
    return this.#view.cols;
  }

  /** Whether the elements were freed, so that using them throws. */
  get disposed(): boolean {
    return this.#view.storage.disposed;
  }

  /** The element in `row` and `col`, counted from 0. */
  get(row: number, col: number): number {
    const position = positionOf('get', this.#view, row, col);
    return this.#view.storage.data[position];
  }

  set(row: number, col: number, value: number): this {
    const position = positionOf('set', this.#view, row, col);
    if (typeof value !== 'number') {
      throw new TypeError(`set: the value for row ${row}, column ${col} must be a number; got ${describe(value)}`);
    }
    this.#view.storage.data[position] = value;
    return this;
  }

  /** Frees the elements, which a matrix shares with all its views. Throws if they were freed before. */
  dispose(): void {
    const { storage } = this.#view;
    const disposedBefore = storage.disposed;
    storage.release();
    if (disposedBefore) throw new TypeError('dispose: the matrix was already disposed');
  }

  /** As `dispose`, for `using`, but it does nothing the second time, as that protocol asks. */
  [Symbol.dispose](): void {
    this.#view.storage.release();
  }
}
