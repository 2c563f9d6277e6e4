import { indexOf, type StridedMatrix } from '../../heap/strided.ts';

export type Side = 'left' | 'right';
export type Uplo = 'upper' | 'lower';
export type Diag = 'unit' | 'non-unit';
type Entry = (i: number, j: number) => number;

export const entries =
  (a: StridedMatrix): Entry =>
  (i, j) =>
    a.data[indexOf(a, i, j)];
export const inside = (uplo: Uplo | null, i: number, j: number): boolean =>
  !uplo || (uplo === 'upper' ? i <= j : i >= j);
export const flipped = (uplo: Uplo): Uplo => (uplo === 'upper' ? 'lower' : 'upper');

/** C = αAB + βC in plain loops, within `uplo` if given. */
export function product(
  k: number,
  alpha: number,
  a: Entry,
  b: Entry,
  beta: number,
  c: StridedMatrix,
  uplo: Uplo | null,
): void {
  for (let i = 0; i < c.rows; i++) {
    for (let j = 0; j < c.cols; j++) {
      if (!inside(uplo, i, j)) continue;
      let sum = 0;
      if (alpha !== 0) for (let p = 0; p < k; p++) sum += a(i, p) * b(p, j);
      const at = indexOf(c, i, j);
      c.data[at] = beta === 0 ? alpha * sum : alpha * sum + beta * c.data[at];
    }
  }
}
