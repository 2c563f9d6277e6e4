import { inHeap } from '../heap/arrays.ts';
import { borrow, giveBack, isSingle, stageIn, stageOut } from '../heap/staging.ts';
import {
  addressOf,
  blockOf,
  columnOf,
  liesByColumns,
  rowOf,
  type StridedMatrix,
  stridedVector,
  transposed,
} from '../heap/strided.ts';
import { VECTOR_TUNING } from '../kernels/tuning/vector.ts';
import { type Axis, flattened } from './fold.ts';
import { sumProducts } from './fold-vector.ts';
import { Fold, foldKernels } from './kinds.ts';
import { CompensatedSum } from './totals.ts';

/** Where a kernel finds the doubles of `a`: in place, or staged at `room`. Steps are in bytes. */
function reach(a: StridedMatrix, room: number): [address: number, pitch: number, step: number] {
  if (inHeap(a.data) && !isSingle(a.data)) return [addressOf(a), 8 * a.rowStride, 8 * a.colStride];
  const flat = flattened(a);
  if (flat) {
    stageIn(flat, room, 8);
    return [room, 8 * a.cols, 8];
  }
  for (let col = 0; col < a.cols; col++) stageIn(columnOf(a, col), room + 8 * col * a.rows, 8);
  return [room, 8, 8 * a.rows];
}

/** A call for each short row would cost more than its products, so the kernel takes a slab of rows at once. */
function shortRowProducts(a: StridedMatrix, b: StridedMatrix): Float64Array {
  const { rows, cols } = a;
  const results = new Float64Array(rows);
  const height = Math.min(rows, Math.floor(VECTOR_TUNING.slabArea / cols));
  const slabBytes = 8 * height * cols;
  const room = borrow(3 * slabBytes);
  try {
    for (let row = 0; row < rows; row += height) {
      const count = Math.min(height, rows - row);
      const x = reach(blockOf(a, row, 0, count, cols), room + slabBytes);
      const y = reach(blockOf(b, row, 0, count, cols), room + 2 * slabBytes);
      foldKernels().lineProducts(count, cols, ...x, ...y, room);
      stageOut(room, stridedVector(results, count, 1, row));
    }
  } finally {
    giveBack(room, 3 * slabBytes);
  }
  return results;
}

/** Σⱼ aᵢⱼbᵢⱼ for each row i. */
function rowProducts(a: StridedMatrix, b: StridedMatrix): Float64Array {
  const { rows, cols } = a;
  if (cols > 0 && cols <= VECTOR_TUNING.shortLine) return shortRowProducts(a, b);
  // Rows that run across memory share cache lines with their neighbours, so take a few columns at a time.
  const width = !liesByColumns(a) && !liesByColumns(b) ? cols : VECTOR_TUNING.maxSummedLines;
  const results = new Float64Array(rows);
  const totals = width < cols ? Array.from(results, () => new CompensatedSum()) : undefined;
  for (let col = 0; col < cols; col += width) {
    const left = blockOf(a, 0, col, rows, Math.min(width, cols - col));
    const right = blockOf(b, 0, col, rows, left.cols);
    for (let i = 0; i < rows; i++) {
      const part = sumProducts(Fold.products, rowOf(left, i), rowOf(right, i));
      totals?.[i].add(part);
      results[i] = totals ? totals[i].value : part;
    }
  }
  return results;
}

function wholeProduct(a: StridedMatrix, b: StridedMatrix): number {
  if (liesByColumns(a)) [a, b] = [transposed(a), transposed(b)];
  const x = flattened(a);
  const y = flattened(b);
  if (x && y) return sumProducts(Fold.products, x, y);
  const total = new CompensatedSum();
  for (const part of rowProducts(a, b)) total.add(part);
  return total.value;
}

/** Σ aᵢⱼbᵢⱼ over two matrices of one shape, as a whole or by axis. */
export function innerProducts(a: StridedMatrix, b: StridedMatrix, axis: Axis): Float64Array {
  if (axis === undefined) return Float64Array.of(wholeProduct(a, b));
  return axis === 1 ? rowProducts(a, b) : rowProducts(transposed(a), transposed(b));
}
