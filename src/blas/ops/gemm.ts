import type { StridedMatrix } from '../../heap/strided.ts';
import { gemmTuning } from '../../kernels/tuning/gemm.ts';
import { multiply } from '../gemm/multiply.ts';
import { multiplyAsync } from '../gemm/multiply-async.ts';
import { isWorthSharing } from '../gemm/product.ts';
import { multiplyTiny } from '../gemm/tiny.ts';

/** C = αAB + βC. A β of 0 leaves C unread, and an α of 0 leaves A and B unread. */
export function gemm(alpha: number, a: StridedMatrix, b: StridedMatrix, beta: number, c: StridedMatrix): void {
  const work = c.rows * c.cols * a.cols;
  if (work <= gemmTuning.tinyWork && work > 0 && alpha !== 0) multiplyTiny(alpha, a, b, beta, c);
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
  const isLarge = c.rows > 0 && c.cols > 0 && isWorthSharing(false, c.rows, c.cols, a.cols);
  if (isLarge) await multiplyAsync(alpha, a, b, beta, c);
  else gemm(alpha, a, b, beta, c);
}
