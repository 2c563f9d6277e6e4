import { newMatrix, stridedOf } from '../matrix/access.ts';
import type { Matrix } from '../matrix/matrix.ts';

/** A matrix with a name for each of its columns. */
export interface Table {
  columns: string[];
  matrix: Matrix;
}

/** What a file holds. Names that it lacks are made up only if they are wanted. */
export type Contents = Partial<Table> & Pick<Table, 'matrix'>;

/** A row-major matrix whose elements `fill` sets. If that fails, the matrix is freed. */
export async function filledMatrix(
  rows: number,
  cols: number,
  fill: (data: Float64Array) => Promise<void>,
  zeroed = false,
): Promise<Matrix> {
  const matrix = newMatrix(rows, cols, zeroed);
  try {
    await fill(stridedOf(matrix).data);
    return matrix;
  } catch (error) {
    matrix.dispose();
    throw error;
  }
}
