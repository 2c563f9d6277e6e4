import { indexOf, type StridedMatrix } from '../../heap/strided.ts';
import { entries, inside, product, type Side, type Uplo } from '../gemm/reference.ts';

/** C = αAB + βC or αBA + βC, for a symmetric A stored in its `uplo` triangle. */
export function symm(
  side: Side,
  uplo: Uplo,
  alpha: number,
  a: StridedMatrix,
  b: StridedMatrix,
  beta: number,
  c: StridedMatrix,
): void {
  const full = (i: number, j: number): number => a.data[inside(uplo, i, j) ? indexOf(a, i, j) : indexOf(a, j, i)];
  if (side === 'left') product(a.rows, alpha, full, entries(b), beta, c, null);
  else product(a.rows, alpha, entries(b), full, beta, c, null);
}
