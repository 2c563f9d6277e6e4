// Copies that involve an ordinary array, which only the calling thread can read.
import type { FloatArray } from '../../heap/arrays.ts';
import { heap } from '../../heap/memory.ts';
import { blockOf, type StridedMatrix, stridedMatrix, transposed } from '../../heap/strided.ts';
import { type Band, transposedBand, WHOLE } from './product.ts';

/** Below this many elements a loop beats making a view. */
const SHORT_RUN = 20;
/** From this many bytes `Buffer#fill` beats `set`, which copies shared memory by words, or misaligned f32 by bytes. */
const LONG_RUN_BYTES = { f64: 2048, f32: 512 };
/** The side of the squares in which a transposing copy goes, so that both sides stay in the L1 cache. */
const SQUARE = 32;

/** Whether a's columns, rather than its rows, are the lines along which it lies in memory. */
export function liesByColumns(a: StridedMatrix): boolean {
  return a.rows > 1 && (a.cols === 1 || Math.abs(a.rowStride) < Math.abs(a.colStride));
}

/** A dense matrix in the heap with the shape, element type and order of `like`. */
export function denseAt(address: number, like: StridedMatrix): StridedMatrix {
  const size = like.data.BYTES_PER_ELEMENT;
  const data = size === 4 ? heap().f32 : heap().f64;
  const { rows, cols } = like;
  const byColumns = liesByColumns(like);
  return stridedMatrix(data, rows, cols, byColumns ? 1 : cols, byColumns ? rows : 1, address / size);
}

function copyRun(from: FloatArray, start: number, to: FloatArray, target: number, length: number): void {
  if (length < SHORT_RUN) {
    for (let i = 0; i < length; i++) to[target + i] = from[start + i];
    return;
  }
  const size = from.BYTES_PER_ELEMENT;
  const bytes = length * size;
  if (bytes < (size === 8 ? LONG_RUN_BYTES.f64 : LONG_RUN_BYTES.f32) || size !== to.BYTES_PER_ELEMENT || bytes >= 2 ** 31) {
    to.set(length === from.length ? from : from.subarray(start, start + length), target);
  } else {
    const source = new Uint8Array(from.buffer, from.byteOffset + start * size, bytes);
    Buffer.from(to.buffer, to.byteOffset + target * size, bytes).fill(source);
  }
}

function copyElements(from: StridedMatrix, to: StridedMatrix): void {
  const { data: source, rowStride: sourceRow, colStride: sourceCol, rows, cols } = from;
  const { data: target, rowStride: targetRow, colStride: targetCol } = to;
  const width = rows === 1 ? cols : SQUARE;
  for (let top = 0; top < rows; top += SQUARE) {
    for (let left = 0; left < cols; left += width) {
      for (let i = top; i < Math.min(rows, top + SQUARE); i++) {
        let read = from.offset + i * sourceRow + left * sourceCol;
        let write = to.offset + i * targetRow + left * targetCol;
        for (let count = Math.min(width, cols - left); count > 0; count--, read += sourceCol, write += targetCol) {
          target[write] = source[read];
        }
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
    copyElements(from, to);
  } else if (from.rowStride === cols && to.rowStride === cols) {
    copyRun(from.data, from.offset, to.data, to.offset, rows * cols);
  } else {
    for (let i = 0; i < rows; i++) {
      copyRun(from.data, from.offset + i * from.rowStride, to.data, to.offset + i * to.rowStride, cols);
    }
  }
}

/** to = from within `band`, on this thread, for matrices of one shape that do not overlap. */
export function transfer(from: StridedMatrix, to: StridedMatrix, band: Band = WHOLE): void {
  if (liesByColumns(to)) copyRows(transposed(from), transposed(to), transposedBand(band));
  else copyRows(from, to, band);
}
