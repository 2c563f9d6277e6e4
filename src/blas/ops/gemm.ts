import { columnOf, rowOf, type StridedMatrix, transposed } from '../../heap/strided.ts';
import { gemmTuning } from '../../kernels/tuning/gemm.ts';
import { multiply } from '../gemm/multiply.ts';
import { multiplyAsync } from '../gemm/multiply-async.ts';
import { isWorthSharing, workOf } from '../gemm/product.ts';
import { multiplyTiny } from '../gemm/tiny.ts';
import { gemv, gemvAsync } from './gemv.ts';

type GemvArguments = Parameters<typeof gemv>;

/** Packing does not pay where C is one row or column, since each element of the matrix is used only once. */
function isMatrixByVector(a: StridedMatrix, c: StridedMatrix): boolean {
  return (c.rows === 1 || c.cols === 1) && c.rows * c.cols * a.cols >= gemmTuning.gemvWork;
}

function asGemv(alpha: number, a: StridedMatrix, b: StridedMatrix, beta: number, c: StridedMatrix): GemvArguments {
  if (c.cols === 1) return [alpha, a, columnOf(b, 0), beta, columnOf(c, 0)];
  return [alpha, transposed(b), rowOf(a, 0), beta, rowOf(c, 0)];
}

/** C = αAB + βC. A β of 0 leaves C unread, and an α of 0 leaves A and B unread. */
export function gemm(alpha: number, a: StridedMatrix, b: StridedMatrix, beta: number, c: StridedMatrix): void {
  const work = c.rows * c.cols * a.cols;
  if (work <= gemmTuning.tinyWork && work > 0 && alpha !== 0) multiplyTiny(alpha, a, b, beta, c);
  else if (isMatrixByVector(a, c)) gemv(...asGemv(alpha, a, b, beta, c));
  else multiply(alpha, a, b, beta, c);
}

/** C = αAB + βC, with the bits of `gemm`, while the event loop stays free. A small product is done at once. */
export async function gemmAsync(
  alpha: number,
  a: StridedMatrix,
  b: StridedMatrix,
  beta: number,
  c: StridedMatrix,
): Promise<void> {
  const isLarge = c.rows > 0 && c.cols > 0 && isWorthSharing(workOf(false, c.rows, c.cols, a.cols));
  if (!isLarge) gemm(alpha, a, b, beta, c);
  else if (isMatrixByVector(a, c)) await gemvAsync(...asGemv(alpha, a, b, beta, c));
  else await multiplyAsync(alpha, a, b, beta, c);
}
