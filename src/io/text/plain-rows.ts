import { allocateTemporary, deallocate } from '../../heap/allocator.ts';
import { viewAt } from '../../heap/arrays.ts';
import { heap } from '../../heap/memory.ts';
import { kernelModule } from '../../kernels/load.ts';
import type { DecimalMark } from '../options.ts';
import type { Lines } from './lines.ts';
import { powersOfTen } from './powers.ts';

interface TextKernels {
  setDialect(delimiter: number, quotes: boolean, mark: number, comment: number, fills: boolean, fill: number): void;
  readLines(
    from: number,
    to: number,
    most: number,
    targets: number,
    width: number,
    powers: number,
    out: number,
    cols: number,
  ): number;
  stoppedAt(): number;
  lastLineAt(): number;
}

const kernels = kernelModule<TextKernels>('text');

/** A batch stays in the cache, and is short enough for V8 to swap in the optimised kernel early. */
const BATCH_VALUES = 2 ** 13;

/** Targets for a cell that has no place in the output row. */
export const IGNORED = -1;
export const MUST_BE_EMPTY = -2;

/** What a plain line looks like. Lines with a decimal mark are declined while `mark` is unknown. */
export interface PlainDialect {
  readonly delimiter: string;
  readonly quotes: boolean;
  readonly comment: string | false;
  readonly mark: DecimalMark | undefined;
  readonly missing: number | undefined;
}

function byteOf(text: string | false | undefined): number {
  return text ? text.charCodeAt(0) : -1;
}

/** The fast path: reads lines of plain numbers from bytes in WebAssembly, and leaves any other line to its caller. */
export class PlainRows {
  /** Where in the window the last line that `read` took starts. */
  lastLine = 0;
  readonly #powers: number;
  readonly #targets: number;
  readonly #width: number;
  readonly #cols: number;
  readonly #batch: Float64Array;

  /** `targets` gives each cell of a line its place in a row of `cols` values. Call `free` afterwards. */
  constructor(targets: ArrayLike<number>, cols: number) {
    const table = powersOfTen();
    const values = Math.max(BATCH_VALUES, cols);
    this.#powers = allocateTemporary(table.length + 8 * values + 4 * targets.length);
    this.#batch = viewAt(Float64Array, this.#powers + table.length, values);
    this.#targets = this.#batch.byteOffset + 8 * values;
    this.#width = targets.length;
    this.#cols = cols;
    new Uint8Array(heap().buffer, this.#powers, table.length).set(table);
    heap().i32.set(targets, this.#targets / 4);
  }

  /** Takes up to `most` lines from the window, one for each row. The rows returned last until the next call. */
  read(lines: Lines, dialect: PlainDialect, most: number): Float64Array {
    const text = kernels();
    const { delimiter, quotes, mark, comment, missing } = dialect;
    // A mark that is also the delimiter can stand only in quotes.
    const markByte = mark === delimiter ? -1 : byteOf(mark);
    text.setDialect(byteOf(delimiter), quotes, markByte, byteOf(comment), missing !== undefined, missing ?? 0);
    const base = lines.bytes.byteOffset;
    const rows = text.readLines(
      base + lines.start,
      base + lines.end,
      Math.min(most, Math.floor(this.#batch.length / this.#cols)),
      this.#targets,
      this.#width,
      this.#powers,
      this.#batch.byteOffset,
      this.#cols,
    );
    lines.start = (text.stoppedAt() >>> 0) - base;
    lines.line += rows;
    this.lastLine = (text.lastLineAt() >>> 0) - base;
    return this.#batch.subarray(0, rows * this.#cols);
  }

  free(): void {
    deallocate(this.#powers);
  }
}
