// z = op(x, y) on any storage: operands outside the heap are staged through it, a panel at a time.
import { placed } from '../../blas/gemm/product.ts';
import { liesByColumns } from '../../blas/gemm/transfer.ts';
import { copyMatrix } from '../../blas/ops/copy-matrix.ts';
import { inHeap } from '../../heap/arrays.ts';
import { heap } from '../../heap/memory.ts';
import { threadScratch, withTemporary } from '../../heap/scratch.ts';
import { blockOf, stridedMatrix, transposed } from '../../heap/strided.ts';
import { ELEMENTWISE } from '../../kernels/tuning/matrix.ts';
import type { Strided } from '../view.ts';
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
  if (y !== x) copyMatrix(y, stridedMatrix(room.data, rows, cols, cols, 1, room.offset + length));
  const first = { address, rowStep: 0, colStep: BYTES };
  const second = y === x ? first : { address: address + length * BYTES, rowStep: 0, colStep: BYTES };
  applyToBlock(operation, 1, length, first, first, second);
  copyMatrix(room, z);
}

/** How many elements of `a` would have to be staged. */
function stagedLength(a: Strided): number {
  const { rows, cols } = distinct(a);
  return inHeap(a.data) ? 0 : rows * cols;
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
  const panelCols = staged <= ELEMENTWISE.panel ? z.cols : Math.min(z.cols, ELEMENTWISE.panel);
  const panelRows = staged <= ELEMENTWISE.panel ? z.rows : Math.floor(ELEMENTWISE.panel / panelCols);
  withTemporary(Float64Array, 3 * Math.min(staged, ELEMENTWISE.panel), (space) => {
    for (let row = 0; row < z.rows; row += panelRows) {
      for (let col = 0; col < z.cols; col += panelCols) {
        const panel = (a: Strided): Strided =>
          blockOf(a, row, col, Math.min(panelRows, z.rows - row), Math.min(panelCols, z.cols - col));
        const first = panel(x);
        evaluatePanel(operation, panel(z), first, y === x ? first : panel(y), space);
      }
    }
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
