// A product with ordinary arrays, as a series of steps on blocks that are copied into the heap. Each ordinary operand
// has two slots there, so that the calling thread can fill one while the other threads compute on the other.
import { allocateTemporary, deallocate, tryAllocate } from '../../heap/allocator.ts';
import { inHeap } from '../../heap/arrays.ts';
import { threadId } from '../../heap/memory.ts';
import { blockOf, type StridedMatrix } from '../../heap/strided.ts';
import { gemmTuning } from '../../kernels/tuning/gemm.ts';
import { evenPart } from '../../support/even-part.ts';
import { type Band, bandAt, type Product, productOf, slabDepth, WHOLE } from './product.ts';
import { denseAt } from './transfer.ts';

export interface Transfer {
  readonly from: StridedMatrix;
  readonly to: StridedMatrix;
  readonly band: Band;
}

/** `loads` may run during the step before, and `stores` during the step after, ahead of the next `loads`. */
export interface Step {
  readonly loads: readonly Transfer[];
  readonly product: Product;
  readonly stores: readonly Transfer[];
}

/** The largest block of a product that one step takes. */
interface Extent {
  readonly rows: number;
  readonly cols: number;
  readonly inner: number;
}

/** With the heap nearly full, blocks shrink down to this side before the product is refused. */
const SMALLEST_SIDE = 32;

/** The blocks of one operand as the kernels see them: in place if it is in the heap, else in alternate slots. */
class Window {
  readonly #operand: StridedMatrix;
  readonly #slotBytes: number;
  readonly bytes: number;
  address = 0;
  #slot = 1;
  #row = -1;
  #col = -1;

  constructor(operand: StridedMatrix, rows: number, cols: number) {
    this.#operand = operand;
    this.#slotBytes = inHeap(operand.data) ? 0 : Math.ceil((rows * cols * operand.data.BYTES_PER_ELEMENT) / 64) * 64;
    this.bytes = (rows >= operand.rows && cols >= operand.cols ? 1 : 2) * this.#slotBytes;
  }

  /** The block at (row, col). If it is not yet in a slot, the copy that puts it there is added to `loads`. */
  open(row: number, col: number, rows: number, cols: number, loads: Transfer[], band: Band = WHOLE): StridedMatrix {
    const from = blockOf(this.#operand, row, col, rows, cols);
    if (this.bytes === 0) return from;
    const moved = row !== this.#row || col !== this.#col;
    if (moved) this.#slot ^= 1;
    this.#row = row;
    this.#col = col;
    const to = denseAt(this.address + this.#slot * this.#slotBytes, from);
    if (moved) loads.push({ from, to, band });
    return to;
  }
}

function extentOf(rows: number, cols: number, inner: number, side: number): Extent {
  const depth = slabDepth(inner);
  const elements = Math.min(gemmTuning.stagedElements, side * side);
  const width = evenPart(cols, side);
  // A tall block of C spares copying B again for each block. With one slab, B stays in its slot anyway.
  const height = evenPart(rows, inner > depth ? side : Math.ceil(elements / Math.max(width, depth)));
  // Several slabs go together because short runs of memory copy at a fraction of the speed of long ones.
  const longest = Math.max(side / 2, elements / (height + width));
  const slabs = evenPart(Math.ceil(inner / depth), Math.ceil(longest / depth));
  return { rows: height, cols: width, inner: Math.min(inner, slabs * depth) };
}

/** The slots and steps of C = αAB + βC within `band`. Call `release` in a `finally`. */
export class Staging {
  readonly #windows: readonly [a: Window, b: Window, c: Window];
  readonly #extent: Extent;
  readonly #address: number;
  readonly #inner: number;
  readonly #c: StridedMatrix;

  constructor(a: StridedMatrix, b: StridedMatrix, c: StridedMatrix) {
    this.#inner = a.cols;
    this.#c = c;
    let side = gemmTuning.stagedSide;
    do {
      this.#extent = extentOf(c.rows, c.cols, a.cols, side);
      const { rows, cols, inner } = this.#extent;
      this.#windows = [new Window(a, rows, inner), new Window(b, inner, cols), new Window(c, rows, cols)];
      const bytes = this.#windows.reduce((sum, window) => sum + window.bytes, 0);
      this.#address = side > SMALLEST_SIDE ? tryAllocate(bytes, threadId()) : allocateTemporary(bytes);
      side /= 2;
    } while (this.#address === 0);
    let address = this.#address;
    for (const window of this.#windows) {
      window.address = address;
      address += window.bytes;
    }
  }

  *steps(alpha: number, beta: number, band: Band): Generator<Step, undefined> {
    const { rows: height, cols: width } = this.#extent;
    for (let col = 0; col < this.#c.cols; col += width) {
      for (let row = 0; row < this.#c.rows; row += height) {
        yield* this.#stepsOfBlock(alpha, beta, bandAt(band, row, col), row, col);
      }
    }
  }

  *#stepsOfBlock(alpha: number, beta: number, band: Band, row: number, col: number): Generator<Step, undefined> {
    const [aWindow, bWindow, cWindow] = this.#windows;
    const rows = Math.min(this.#extent.rows, this.#c.rows - row);
    const cols = Math.min(this.#extent.cols, this.#c.cols - col);
    if (cols - 1 < band.low || 1 - rows > band.high) return;
    for (let start = 0; start < this.#inner; start += this.#extent.inner) {
      const inner = Math.min(this.#extent.inner, this.#inner - start);
      const loads: Transfer[] = [];
      const a = aWindow.open(row, start, rows, inner, loads);
      const b = bWindow.open(start, col, inner, cols, loads);
      const c = cWindow.open(row, col, rows, cols, beta === 0 ? [] : loads, band);
      const isStored = cWindow.bytes > 0 && start + inner === this.#inner;
      const stores = isStored ? [{ from: c, to: blockOf(this.#c, row, col, rows, cols), band }] : [];
      yield { loads, product: productOf(alpha, a, b, start === 0 ? beta : 1, c, band, slabDepth(this.#inner)), stores };
    }
  }

  release(): void {
    deallocate(this.#address);
  }
}
