import { indexOf, type StridedMatrix } from '../../heap/strided.ts';

/** to = from, for matrices of one shape that do not overlap. */
export function copyMatrix(from: StridedMatrix, to: StridedMatrix): void {
  for (let i = 0; i < from.rows; i++) {
    for (let j = 0; j < from.cols; j++) to.data[indexOf(to, i, j)] = from.data[indexOf(from, i, j)];
  }
}
