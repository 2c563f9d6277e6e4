// Copies that involve an ordinary array, which only the calling thread can read.
import { copyElements, heapElements } from '../../heap/staging.ts';
import { blockOf, indexOf, liesByColumns, type StridedMatrix, stridedMatrix, transposed } from '../../heap/strided.ts';
import { type Band, transposedBand, WHOLE } from './product.ts';

/** The side of the squares in which a transposing copy goes, so that both sides stay in the L1 cache. */
const SQUARE = 32;

/** A dense matrix in the heap with the shape, element type and order of `like`. */
export function denseAt(address: number, like: StridedMatrix): StridedMatrix {
  const size = like.data.BYTES_PER_ELEMENT;
  const { rows, cols } = like;
  const byColumns = liesByColumns(like);
  return stridedMatrix(heapElements(size), rows, cols, byColumns ? 1 : cols, byColumns ? rows : 1, address / size);
}

function copyInSquares(from: StridedMatrix, to: StridedMatrix): void {
  const { rows, cols } = from;
  const width = rows === 1 ? cols : SQUARE;
  for (let top = 0; top < rows; top += SQUARE) {
    for (let left = 0; left < cols; left += width) {
      const length = Math.min(width, cols - left);
      for (let i = top; i < Math.min(rows, top + SQUARE); i++) {
        copyElements(
          from.data,
          indexOf(from, i, left),
          from.colStride,
          to.data,
          indexOf(to, i, left),
          to.colStride,
          length,
        );
      }
    }
  }
}

function copyRows(from: StridedMatrix, to: StridedMatrix, band: Band): void {
  const { rows, cols } = from;
  if (band.low > 1 - rows || band.high < cols - 1) {
    for (let i = 0; i < rows; i++) {
      const first = Math.max(0, i + band.low);
      const count = Math.min(cols, i + band.high + 1) - first;
      if (count > 0) copyRows(blockOf(from, i, first, 1, count), blockOf(to, i, first, 1, count), WHOLE);
    }
  } else if (from.colStride !== 1 || to.colStride !== 1) {
    copyInSquares(from, to);
  } else if (from.rowStride === cols && to.rowStride === cols) {
    copyElements(from.data, from.offset, 1, to.data, to.offset, 1, rows * cols);
  } else {
    for (let i = 0; i < rows; i++) {
      copyElements(from.data, indexOf(from, i, 0), 1, to.data, indexOf(to, i, 0), 1, cols);
    }
  }
}

/** to = from within `band`, on this thread, for matrices of one shape that do not overlap. */
export function transfer(from: StridedMatrix, to: StridedMatrix, band: Band = WHOLE): void {
  if (to.rows === 0 || to.cols === 0) return;
  if (liesByColumns(to)) copyRows(transposed(from), transposed(to), transposedBand(band));
  else copyRows(from, to, band);
}
