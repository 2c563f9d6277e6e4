import type { StridedMatrix } from '../../heap/strided.ts';
import { entries, product } from '../gemm/reference.ts';

/** C = αAB + βC */
export function gemm(alpha: number, a: StridedMatrix, b: StridedMatrix, beta: number, c: StridedMatrix): void {
  product(a.cols, alpha, entries(a), entries(b), beta, c, null);
}

/** C = αAB + βC */
export async function gemmAsync(
  alpha: number,
  a: StridedMatrix,
  b: StridedMatrix,
  beta: number,
  c: StridedMatrix,
): Promise<void> {
  gemm(alpha, a, b, beta, c);
}
