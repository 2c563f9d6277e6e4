// z = op(x, y) on any storage: operands outside the heap are staged through it, a panel at a time.
import { placed } from '../../blas/gemm/product.ts';
import { copyMatrix } from '../../blas/ops/copy-matrix.ts';
import { inHeap } from '../../heap/arrays.ts';
import { heap } from '../../heap/memory.ts';
import { threadScratch, withTemporary } from '../../heap/scratch.ts';
import { blockOf, liesByColumns, stridedMatrix, transposed } from '../../heap/strided.ts';
import { ELEMENTWISE } from '../../kernels/tuning/matrix.ts';
import type { Shape, Strided } from '../view.ts';
import { applyInHeap, applyToBlock, type Operation } from './kernel.ts';

const BYTES: number = Float64Array.BYTES_PER_ELEMENT;

/** The operand without the repeats that broadcasting gave it. */
function distinct(a: Strided): Strided {
  return blockOf(a, 0, 0, a.rowStride === 0 ? 1 : a.rows, a.colStride === 0 ? 1 : a.cols);
}

/** Room in `space` from `offset` for the distinct elements of `a`. */
function roomFor(a: Strided, space: Float64Array, offset: number): Strided {
  const width = a.colStride === 0 ? 1 : a.cols;
  return stridedMatrix(space, a.rows, a.cols, a.rowStride === 0 ? 0 : width, a.colStride === 0 ? 0 : 1, offset);
}

function stage(a: Strided, space: Float64Array, offset: number): Strided {
  const room = roomFor(a, space, offset);
  copyMatrix(distinct(a), distinct(room));
  return room;
}

/** Asking where an array lies costs more than copying a few elements, so this copies all. */
function evaluateSmall(operation: Operation, z: Strided, x: Strided, y: Strided): void {
  const { rows, cols } = z;
  const length = rows * cols;
  const address = threadScratch(2 * ELEMENTWISE.smallLength * BYTES);
  const room = stridedMatrix(heap().f64, rows, cols, cols, 1, address / BYTES);
  copyMatrix(x, room);
  const first = { address, rowStep: 0, colStep: BYTES };
  let second = first;
  if (y !== x) {
    const isNumber = y.rowStride === 0 && y.colStride === 0;
    if (isNumber) room.data[room.offset + length] = y.data[y.offset];
    else copyMatrix(y, stridedMatrix(room.data, rows, cols, cols, 1, room.offset + length));
    second = { address: address + length * BYTES, rowStep: 0, colStep: isNumber ? 0 : BYTES };
  }
  applyToBlock(operation, 1, length, first, first, second);
  copyMatrix(room, z);
}

/** How many elements of `a` would have to be staged. */
function stagedLength(a: Strided): number {
  const { rows, cols } = distinct(a);
  return inHeap(a.data) ? 0 : rows * cols;
}

/** Cuts a shape that is not empty into panels of at most `most` elements. `visit` gets a way to take one of a matrix. */
export function forEachPanel(
  { rows, cols }: Shape,
  most: number,
  visit: (panelOf: (a: Strided) => Strided, row: number, col: number) => void,
): void {
  const width = Math.min(cols, most);
  const height = Math.floor(most / width);
  for (let row = 0; row < rows; row += height) {
    for (let col = 0; col < cols; col += width) {
      visit((a) => blockOf(a, row, col, Math.min(height, rows - row), Math.min(width, cols - col)), row, col);
    }
  }
}

function evaluatePanel(operation: Operation, z: Strided, x: Strided, y: Strided, space: Float64Array): void {
  const third = space.length / 3;
  const first = inHeap(x.data) ? x : stage(x, space, 0);
  const second = y === x ? first : inHeap(y.data) ? y : stage(y, space, third);
  const result = inHeap(z.data) ? z : roomFor(z, space, 2 * third);
  applyInHeap(operation, z.rows, z.cols, placed(result), placed(first), placed(second));
  if (result !== z) copyMatrix(result, z);
}

function evaluateRows(operation: Operation, z: Strided, x: Strided, y: Strided): void {
  const staged = Math.max(stagedLength(z), stagedLength(x), stagedLength(y));
  if (staged === 0) {
    applyInHeap(operation, z.rows, z.cols, placed(z), placed(x), placed(y));
    return;
  }
  const room = Math.min(staged, ELEMENTWISE.panel);
  withTemporary(Float64Array, 3 * room, (space) => {
    // A scalar, row or column that fits is staged once, however large the matrix that it is repeated over.
    forEachPanel(z, staged === room ? z.rows * z.cols : room, (panelOf) => {
      const first = panelOf(x);
      evaluatePanel(operation, panelOf(z), first, y === x ? first : panelOf(y), space);
    });
  });
}

/**
 * z = op(x, y), for operands of one shape; a unary operation passes x as y. A stride of 0 broadcasts an input.
 * An input may be the very elements of z, in the same places, but may not overlap z otherwise.
 */
export function evaluate(operation: Operation, z: Strided, x: Strided, y: Strided = x): void {
  if (z.rows === 0 || z.cols === 0) return;
  if (z.rows * z.cols <= ELEMENTWISE.smallLength) {
    evaluateSmall(operation, z, x, y);
  } else if (liesByColumns(z)) {
    const first = transposed(x);
    evaluateRows(operation, transposed(z), first, y === x ? first : transposed(y));
  } else {
    evaluateRows(operation, z, x, y);
  }
}

/** z = x, for operands that do not overlap. A repeated source is staged first, so that a kernel can do the repeating. */
export function copyBroadcast(x: Strided, z: Strided): void {
  const length = z.rows * z.cols;
  const staged = stagedLength(x);
  if (
    length > ELEMENTWISE.smallLength &&
    staged > 0 &&
    staged <= Math.min(length / 2, ELEMENTWISE.panel) &&
    inHeap(z.data)
  ) {
    withTemporary(Float64Array, staged, (space) => copyMatrix(stage(x, space, 0), z));
  } else {
    copyMatrix(x, z);
  }
}
