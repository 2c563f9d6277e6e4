// The matrix arguments of level 3, once checked. `rows` and `cols` are those of op(A), the matrix that is multiplied.
import type { FloatArray, FloatArrayType } from '../../heap/arrays.ts';
import { type StridedMatrix, transposed } from '../../heap/strided.ts';
import { checkNonZero, checkSize, type Diag, stridedMatrixArgument, type Uplo } from '../checks.ts';
import { checkDistinctElements, overlapsTriangle, refuseOverlap } from '../overlap.ts';

/** op(A) of an `.ndarray` form, whose strides are those of A as stored. */
export function stridedInput(
  routine: string,
  name: string,
  type: FloatArrayType,
  data: FloatArray,
  rows: number,
  cols: number,
  isTranspose: boolean,
  stride1: number,
  stride2: number,
  offset: number,
): StridedMatrix {
  if (!isTranspose) return stridedMatrixArgument(routine, name, type, data, rows, cols, stride1, stride2, offset);
  return transposed(stridedMatrixArgument(routine, name, type, data, cols, rows, stride1, stride2, offset));
}

/** The output of an `.ndarray` form, whose elements must all be distinct. */
export function stridedOutput(
  routine: string,
  name: string,
  type: FloatArrayType,
  data: FloatArray,
  rows: number,
  cols: number,
  stride1: number,
  stride2: number,
  offset: number,
): StridedMatrix {
  if (stride1 === 0 || stride2 === 0) checkNonZero(routine, `stride${name}${stride1 === 0 ? 1 : 2}`, 0);
  const output = stridedMatrixArgument(routine, name, type, data, rows, cols, stride1, stride2, offset);
  checkDistinctElements(routine, name, output);
  return output;
}

export function checkShape(routine: string, M: number, N: number): void {
  checkSize(routine, 'M', M);
  checkSize(routine, 'N', N);
}

/** Throws a RangeError if the output shares an element with the triangle of A that is read. */
export function checkOutsideTriangle(
  routine: string,
  name: string,
  output: StridedMatrix,
  uplo: Uplo,
  diag: Diag,
  a: StridedMatrix,
): void {
  if (overlapsTriangle(uplo, diag, a, output)) refuseOverlap(routine, name, 'A');
}
