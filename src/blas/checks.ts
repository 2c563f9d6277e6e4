// Checks of the public routines' arguments. Tiny products pay for these on every call, so each takes the routine's and
// the argument's names apart, and builds its message in a function of its own only once it has failed.
import { checkNotFreed, type FloatArray, type FloatArrayType } from '../heap/arrays.ts';
import { type StridedMatrix, type StridedVector, stridedMatrix, stridedVector } from '../heap/strided.ts';
import { checkInteger, describe } from '../support/checks.ts';

export type Order = 'row-major' | 'column-major';
export type Transpose = 'no-transpose' | 'transpose' | 'conjugate-transpose';
export type Uplo = 'upper' | 'lower';
export type Diag = 'unit' | 'non-unit';
export type Side = 'left' | 'right';

/** CBLAS's numbers for the transposes, which `@stdlib/blas` takes as well as the strings. */
const CBLAS = { noTranspose: 111, transpose: 112, conjugateTranspose: 113 } as const;

function refuse(routine: string, name: string, expected: string, value: unknown): never {
  throw new TypeError(`${routine}: ${name} must be ${expected}; got ${describe(value)}`);
}

/** Whether `order` is 'row-major'. Throws unless it is that or 'column-major'. */
export function isRowMajor(routine: string, order: unknown): boolean {
  if (order === 'row-major') return true;
  if (order === 'column-major') return false;
  return refuse(routine, 'order', "'row-major' or 'column-major'", order);
}

/** Whether `trans` asks for a transpose. Throws unless it is a `Transpose`. */
export function isTransposed(routine: string, name: string, trans: unknown): boolean {
  if (trans === 'no-transpose') return false;
  if (trans === 'transpose' || trans === 'conjugate-transpose') return true;
  if (trans === CBLAS.noTranspose) return false;
  if (trans === CBLAS.transpose || trans === CBLAS.conjugateTranspose) return true;
  return refuse(routine, name, "'no-transpose', 'transpose' or 'conjugate-transpose'", trans);
}

export function checkUplo(routine: string, uplo: unknown): void {
  if (uplo !== 'upper' && uplo !== 'lower') refuse(routine, 'uplo', "'upper' or 'lower'", uplo);
}

export function checkDiag(routine: string, diag: unknown): void {
  if (diag !== 'unit' && diag !== 'non-unit') refuse(routine, 'diag', "'unit' or 'non-unit'", diag);
}

export function checkSide(routine: string, side: unknown): void {
  if (side !== 'left' && side !== 'right') refuse(routine, 'side', "'left' or 'right'", side);
}

export function checkScalar(routine: string, name: string, value: unknown): asserts value is number {
  if (typeof value !== 'number') refuse(routine, name, 'a number', value);
}

/** Throws unless `value` is an integer of either sign. */
export function checkWhole(routine: string, name: string, value: unknown): void {
  if (!Number.isInteger(value)) refuse(routine, name, 'an integer', value);
}

/** Throws unless `size` is an integer that is not negative. */
export function checkSize(routine: string, name: string, size: number): void {
  if (!(Number.isInteger(size) && size >= 0)) checkInteger(`${routine}: ${name}`, size);
}

export function checkNonZero(routine: string, name: string, stride: number): void {
  if (stride === 0) throw new RangeError(`${routine}: ${name} must not be 0`);
}

/** `instanceof` fails for an array from another realm, such as a test runner's sandbox. */
function checkForeignArray(routine: string, name: string, type: FloatArrayType, data: unknown): void {
  if (ArrayBuffer.isView(data) && (data as FloatArray)[Symbol.toStringTag] === type.name) return;
  refuse(routine, name, `a ${type.name}`, data);
}

/** Throws unless `data` is an array of `type` that has not been freed. */
export function checkArray(routine: string, name: string, type: FloatArrayType, data: FloatArray): void {
  if (!(data instanceof type)) checkForeignArray(routine, name, type, data);
  // No allocation starts at address 0, so most ordinary arrays skip the look-up.
  if (data.byteOffset === 0) return;
  try {
    checkNotFreed(name, data);
  } catch (error) {
    throw new TypeError(`${routine}: ${(error as Error).message}`);
  }
}

function refuseReach(routine: string, name: string, length: number, first: number, last: number): never {
  if (first < 0) {
    throw new RangeError(
      `${routine}: ${name} would be read at index ${first}: its offset is too small for its strides`,
    );
  }
  throw new RangeError(`${routine}: ${name} is too short: it needs ${last + 1} elements and has ${length}`);
}

/** Refuses the first of a matrix's or vector's strides and offset that is not an integer. */
function refuseLayout(routine: string, name: string, strides: unknown[], offset: unknown): void {
  const suffix = name.toUpperCase();
  for (const [axis, stride] of strides.entries()) {
    checkWhole(routine, `stride${suffix}${strides.length > 1 ? axis + 1 : ''}`, stride);
  }
  checkWhole(routine, `offset${suffix}`, offset);
}

/** Where BLAS starts a vector that has no offset: one with a negative stride runs backwards to index 0. */
export function startOf(length: number, stride: number): number {
  // The checks that follow name a bad length or stride, so neither may throw here.
  return typeof length === 'number' && typeof stride === 'number' && stride < 0 && length > 1
    ? (1 - length) * stride
    : 0;
}

/** The vector that (data, stride, offset) describe, once its type, layout and reach are checked. */
export function vectorArgument(
  routine: string,
  name: string,
  type: FloatArrayType,
  data: FloatArray,
  length: number,
  stride: number,
  offset: number,
): StridedVector {
  checkArray(routine, name, type, data);
  if (!(Number.isInteger(stride) && Number.isInteger(offset))) refuseLayout(routine, name, [stride], offset);
  if (length > 0) {
    const reach = (length - 1) * stride;
    const first = offset + Math.min(reach, 0);
    const last = offset + Math.max(reach, 0);
    if (first < 0 || last >= data.length) refuseReach(routine, name, data.length, first, last);
  }
  return stridedVector(data, length, stride, offset);
}

/** The matrix of an `.ndarray` form, once its type, layout and reach are checked. `rows` and `cols` are as stored. */
export function stridedMatrixArgument(
  routine: string,
  name: string,
  type: FloatArrayType,
  data: FloatArray,
  rows: number,
  cols: number,
  rowStride: number,
  colStride: number,
  offset: number,
): StridedMatrix {
  checkArray(routine, name, type, data);
  if (!(Number.isInteger(rowStride) && Number.isInteger(colStride) && Number.isInteger(offset))) {
    refuseLayout(routine, name, [rowStride, colStride], offset);
  }
  if (rows > 0 && cols > 0) {
    const down = (rows - 1) * rowStride;
    const across = (cols - 1) * colStride;
    const first = offset + Math.min(down, 0) + Math.min(across, 0);
    const last = offset + Math.max(down, 0) + Math.max(across, 0);
    if (first < 0 || last >= data.length) refuseReach(routine, name, data.length, first, last);
  }
  return stridedMatrix(data, rows, cols, rowStride, colStride, offset);
}

/** Throws unless the leading dimension of the matrix `name` holds a row or column of `line` elements. */
export function checkLeadingDimension(routine: string, name: string, leading: number, line: number): void {
  if (Number.isInteger(leading) && leading >= line && leading >= 1) return;
  checkInteger(`${routine}: ld${name.toLowerCase()}`, leading, Math.max(1, line));
}

/** The matrix that (order, data, leading dimension) describe, once checked. `rows` and `cols` are as stored. */
export function matrixArgument(
  routine: string,
  name: string,
  type: FloatArrayType,
  data: FloatArray,
  rows: number,
  cols: number,
  rowMajor: boolean,
  leading: number,
): StridedMatrix {
  checkLeadingDimension(routine, name, leading, rowMajor ? cols : rows);
  checkArray(routine, name, type, data);
  const rowStride = rowMajor ? leading : 1;
  const colStride = rowMajor ? 1 : leading;
  const last = (rows - 1) * rowStride + (cols - 1) * colStride;
  if (last >= data.length && rows > 0 && cols > 0) refuseReach(routine, name, data.length, 0, last);
  return stridedMatrix(data, rows, cols, rowStride, colStride, 0);
}
