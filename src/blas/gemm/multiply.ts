// The blocked product on any storage, which all of level 3 calls.
import { inHeap } from '../../heap/arrays.ts';
import { threadScratch } from '../../heap/scratch.ts';
import { liesByColumns, type StridedMatrix, transposed } from '../../heap/strided.ts';
import { gemmTuning } from '../../kernels/tuning/gemm.ts';
import { multiplyInHeap } from './in-heap.ts';
import { type Band, isWorthSharing, productOf, slabDepth, transposedBand, WHOLE, workOf } from './product.ts';
import { multiplyRegion } from './regions.ts';
import { scaleMatrix } from './scale.ts';
import { multiplyAlone } from './slab.ts';
import { Staging, type Transfer } from './staging.ts';
import { denseAt, transfer } from './transfer.ts';

/** Copying this many elements costs no more than finding out whether they are in the heap already. */
const FEW_ELEMENTS = 256;

function bytesOf(a: StridedMatrix): number {
  return a.rows * a.cols * a.data.BYTES_PER_ELEMENT;
}

function stagedAt(address: number, a: StridedMatrix): StridedMatrix {
  if (a.rows * a.cols > FEW_ELEMENTS && inHeap(a.data)) return a;
  const staged = denseAt(address, a);
  transfer(a, staged);
  return staged;
}

function suitsScratch({ data, rows, cols }: StridedMatrix, inner: number): boolean {
  if (rows * cols + (rows + cols) * inner > gemmTuning.stagedElements) return false;
  return !isWorthSharing(workOf(data.BYTES_PER_ELEMENT === 4, rows, cols, inner), gemmTuning.stagedMargin);
}

/** A product that stays on this thread, and so can be staged whole in its scratch space. */
function multiplyInScratch(
  alpha: number,
  a: StridedMatrix,
  b: StridedMatrix,
  beta: number,
  c: StridedMatrix,
  band: Band,
): void {
  const cAddress = threadScratch(bytesOf(c) + bytesOf(a) + bytesOf(b));
  const aAddress = cAddress + bytesOf(c);
  const left = stagedAt(aAddress, a);
  const right = stagedAt(aAddress + bytesOf(a), b);
  const out = denseAt(cAddress, c);
  if (beta !== 0) transfer(c, out, band);
  multiplyAlone(productOf(alpha, left, right, beta, out, band, slabDepth(a.cols)));
  transfer(out, c, band);
}

function transferAll(transfers: readonly Transfer[] = []): void {
  for (const { from, to, band } of transfers) transfer(from, to, band);
}

function multiplyStaged(
  alpha: number,
  a: StridedMatrix,
  b: StridedMatrix,
  beta: number,
  c: StridedMatrix,
  band: Band,
): void {
  const staging = new Staging(a, b, c);
  try {
    const steps = staging.steps(alpha, beta, band);
    let step = steps.next().value;
    let stores: readonly Transfer[] = [];
    transferAll(step?.loads);
    while (step) {
      const next = steps.next().value;
      const copies = [...stores, ...(next?.loads ?? [])];
      multiplyInHeap(step.product, copies.length > 0 ? () => transferAll(copies) : undefined);
      stores = step.stores;
      step = next;
    }
    transferAll(stores);
  } finally {
    staging.release();
  }
}

export function allInHeap(a: StridedMatrix, b: StridedMatrix, c: StridedMatrix): boolean {
  return inHeap(c.data) && inHeap(a.data) && inHeap(b.data);
}

/** Whether the product runs better as Cᵀ = BᵀAᵀ: the kernels write C along its rows. */
export function isBetterTransposed(c: StridedMatrix): boolean {
  return c.cols > 1 && liesByColumns(c);
}

/** C = αAB + βC within `band`. An element's bits depend only on its row of A, its column of B, α, β and itself. */
export function multiply(
  alpha: number,
  a: StridedMatrix,
  b: StridedMatrix,
  beta: number,
  c: StridedMatrix,
  band: Band = WHOLE,
): void {
  if (c.rows === 0 || c.cols === 0) return;
  if (alpha === 0 || a.cols === 0) scaleMatrix(beta, c, band);
  else if (isBetterTransposed(c))
    multiply(alpha, transposed(b), transposed(a), beta, transposed(c), transposedBand(band));
  else if (allInHeap(a, b, c)) multiplyInHeap(productOf(alpha, a, b, beta, c, band, slabDepth(a.cols)));
  else if (suitsScratch(c, a.cols)) multiplyInScratch(alpha, a, b, beta, c, band);
  else multiplyStaged(alpha, a, b, beta, c, band);
}

/** As `multiply`, for a product in the heap that is not empty, and is already one thread's share of a larger job. */
export function multiplyShare(alpha: number, a: StridedMatrix, b: StridedMatrix, beta: number, c: StridedMatrix): void {
  if (isBetterTransposed(c)) multiplyShare(alpha, transposed(b), transposed(a), beta, transposed(c));
  else multiplyRegion(productOf(alpha, a, b, beta, c, WHOLE, slabDepth(a.cols)));
}
