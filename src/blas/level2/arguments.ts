import type { FloatArray, FloatArrayType } from '../../heap/arrays.ts';
import type { StridedMatrix, StridedVector } from '../../heap/strided.ts';
import {
  checkLeadingDimension,
  checkNonZero,
  checkSize,
  isRowMajor,
  stridedMatrixArgument,
  vectorArgument,
} from '../checks.ts';

/** A checked vector of level 2, where Netlib refuses a stride of 0. */
export function level2Vector(
  routine: string,
  name: 'x' | 'y',
  type: FloatArrayType,
  data: FloatArray,
  length: number,
  stride: number,
  offset: number,
): StridedVector {
  checkNonZero(routine, name === 'x' ? 'strideX' : 'strideY', stride);
  return vectorArgument(routine, name, type, data, length, stride, offset);
}

/** The two strides of an M×N matrix A that has this order and leading dimension. */
export function stridesOf(routine: string, order: unknown, M: number, N: number, lda: number): [number, number] {
  const rowMajor = isRowMajor(routine, order);
  // N first: a square matrix has no M to name.
  checkSize(routine, 'N', N);
  checkSize(routine, 'M', M);
  checkLeadingDimension(routine, 'A', lda, rowMajor ? N : M);
  return rowMajor ? [lda, 1] : [1, lda];
}

/** The checked N×N matrix A of a symmetric or triangular routine. */
export function squareMatrix(
  routine: string,
  N: number,
  A: Float64Array,
  strideA1: number,
  strideA2: number,
  offsetA: number,
): StridedMatrix {
  checkSize(routine, 'N', N);
  checkNonZero(routine, 'strideA1', strideA1);
  checkNonZero(routine, 'strideA2', strideA2);
  return stridedMatrixArgument(routine, 'A', Float64Array, A, N, N, strideA1, strideA2, offsetA);
}
