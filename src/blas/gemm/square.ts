// What symm, trmm and trsm share: a square A on the left, cut in two until it is small, and columns of B that are
// independent of each other. The cuts depend on A's order alone, so storage and threads leave the bits alone.
import { allocateTemporary, deallocate, tryAllocate } from '../../heap/allocator.ts';
import { inHeap } from '../../heap/arrays.ts';
import { threadId } from '../../heap/memory.ts';
import { blockOf, type StridedMatrix } from '../../heap/strided.ts';
import { gemmTuning } from '../../kernels/tuning/gemm.ts';
import { evenPart } from '../../support/even-part.ts';
import type { Uplo } from '../checks.ts';
import { TRIANGLE } from './product.ts';
import { denseAt, transfer } from './transfer.ts';

export const OPPOSITE: Readonly<Record<Uplo, Uplo>> = { upper: 'lower', lower: 'upper' };

/** A triangle as two smaller ones and the block between them, which takes rows `first` of B to rows `second`. */
export interface Halves {
  readonly firstTriangle: StridedMatrix;
  readonly secondTriangle: StridedMatrix;
  readonly between: StridedMatrix;
  first(b: StridedMatrix): StridedMatrix;
  second(b: StridedMatrix): StridedMatrix;
}

export function halvesOf(uplo: Uplo, a: StridedMatrix): Halves {
  const firstOrder = Math.ceil(a.rows / 2);
  const secondOrder = a.rows - firstOrder;
  const first = uplo === 'lower' ? 0 : secondOrder;
  const second = uplo === 'lower' ? firstOrder : 0;
  return {
    firstTriangle: blockOf(a, first, first, firstOrder, firstOrder),
    secondTriangle: blockOf(a, second, second, secondOrder, secondOrder),
    between: blockOf(a, second, first, secondOrder, firstOrder),
    first: (b) => blockOf(b, first, 0, firstOrder, b.cols),
    second: (b) => blockOf(b, second, 0, secondOrder, b.cols),
  };
}

/**
 * Calls `run` on heap copies of whichever of A's triangle, B and C are ordinary, a block of columns at a time, and
 * copies C back. B may be C. Returns false, having done nothing, if A is to be cut in two first.
 */
export function runStaged(
  uplo: Uplo,
  a: StridedMatrix,
  b: StridedMatrix,
  c: StridedMatrix,
  readsC: boolean,
  run: (a: StridedMatrix, b: StridedMatrix, c: StridedMatrix) => void,
): boolean {
  const { stagedSide, leafOrder } = gemmTuning;
  const order = a.rows;
  if (order > Math.max(stagedSide, leafOrder)) return false;
  const width = evenPart(c.cols, order > leafOrder ? stagedSide : Math.ceil(gemmTuning.stagedElements / order));
  const bytesOf = (operand: StridedMatrix, cols: number): number => (inHeap(operand.data) ? 0 : 8 * order * cols);
  const cBytes = bytesOf(c, width);
  const bBytes = b === c ? 0 : bytesOf(b, width);
  const bytes = cBytes + bBytes + bytesOf(a, order);
  const address = order > leafOrder ? tryAllocate(bytes, threadId()) : allocateTemporary(bytes);
  if (address === 0) return false;
  try {
    const square = inHeap(a.data) ? a : denseAt(address + cBytes + bBytes, a);
    // A short row costs more to copy on its own than the unused half does.
    if (square !== a) transfer(a, square, order > leafOrder ? TRIANGLE[uplo] : undefined);
    for (let col = 0; col < c.cols; col += width) {
      const cols = Math.min(width, c.cols - col);
      const [bBlock, cBlock] = [blockOf(b, 0, col, order, cols), blockOf(c, 0, col, order, cols)];
      const output = cBytes === 0 ? cBlock : denseAt(address, cBlock);
      const input = b === c ? output : bBytes === 0 ? bBlock : denseAt(address + cBytes, bBlock);
      if (bBytes > 0) transfer(bBlock, input);
      if (cBytes > 0 && readsC) transfer(cBlock, output);
      run(square, input, output);
      if (cBytes > 0) transfer(output, cBlock);
    }
  } finally {
    deallocate(address);
  }
  return true;
}
