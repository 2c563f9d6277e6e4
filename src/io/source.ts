import { type FileHandle, open } from 'node:fs/promises';
import { MatrixFileError, type Place } from './error.ts';
import type { ReadOptions } from './options.ts';

const HEAD_BYTES = 512;
const DEFAULT_MAX_BYTES = 2 ** 31;
const PIECE_BYTES = 2 ** 21;
/** Filling fresh memory costs a page fault every 4 KiB, which Node's four file threads can take side by side. */
const READS_AT_ONCE = 4;

/** A file or pipe that is read once from start to end, with progress, cancellation and the limit on a matrix's size. */
export class Source {
  readonly path: string;
  /** The first bytes, by which to tell the format. `read` still starts from the beginning. */
  head: Buffer = Buffer.alloc(0);
  readonly #file: FileHandle;
  readonly #options: ReadOptions;
  /** Infinity for a pipe. */
  #size = Infinity;
  #position = 0;
  #reported = 0;

  private constructor(path: string, file: FileHandle, options: ReadOptions) {
    this.path = path;
    this.#file = file;
    this.#options = options;
  }

  /** Opens the file for the time that `use` takes. */
  static async with<Result>(
    path: string,
    options: ReadOptions,
    use: (source: Source) => Promise<Result>,
  ): Promise<Result> {
    options.signal?.throwIfAborted();
    const file = await open(path);
    try {
      const source = new Source(path, file, options);
      await source.#start();
      const result = await use(source);
      options.onProgress?.({ done: source.#position, total: source.#position });
      return result;
    } finally {
      await file.close();
    }
  }

  async #start(): Promise<void> {
    const stats = await this.#file.stat();
    if (stats.isDirectory()) throw this.error('this is a folder, not a file');
    // Files that the system makes up as they are read give their size as 0.
    if (stats.isFile() && stats.size > 0) this.#size = stats.size;
    const head = Buffer.alloc(Math.min(HEAD_BYTES, this.#size));
    this.head = head.subarray(0, await this.#fill(head, 0));
    if (this.head.length === 0) throw this.error('the file is empty');
  }

  /** The file's length in bytes, or Infinity for a pipe. */
  get size(): number {
    return this.#size;
  }

  /** How many bytes are still to be read, or Infinity for a pipe. */
  get remaining(): number {
    return this.#size - this.#position;
  }

  async #fill(into: Uint8Array, position: number): Promise<number> {
    let filled = 0;
    while (filled < into.length) {
      const at = this.#size === Infinity ? null : position + filled;
      const { bytesRead } = await this.#file.read(into, filled, into.length - filled, at);
      if (bytesRead === 0) break;
      filled += bytesRead;
    }
    if (filled < into.length && this.#size !== Infinity) throw this.error('the file shrank while it was being read');
    return filled;
  }

  /** Fills `into` with the next bytes and returns their count, which falls short only at the end. */
  async read(into: Uint8Array): Promise<number> {
    const wanted = Math.min(into.length, this.remaining);
    let filled = this.#position < this.head.length ? this.head.copy(into, 0, this.#position) : 0;
    const origin = this.#position;
    let claimed = filled;
    const readPieces = async (): Promise<void> => {
      try {
        while (claimed < wanted) {
          this.#options.signal?.throwIfAborted();
          const start = claimed;
          const piece = into.subarray(start, Math.min(wanted, start + PIECE_BYTES));
          claimed += piece.length;
          const count = await this.#fill(piece, origin + start);
          filled += count;
          this.#report(origin + filled);
          if (count < piece.length) break;
        }
      } finally {
        claimed = wanted;
      }
    };
    // Every read must end before a failure is passed on, because the caller then frees the memory.
    const readers = Array.from({ length: this.#size === Infinity ? 1 : READS_AT_ONCE }, readPieces);
    for (const reader of await Promise.allSettled(readers)) if (reader.status === 'rejected') throw reader.reason;
    this.#options.signal?.throwIfAborted();
    this.#position += filled;
    return filled;
  }

  /** The report that all is done waits until the matrix is. */
  #report(done: number): void {
    if (done <= this.#reported || done >= this.#size) return;
    this.#reported = done;
    this.#options.onProgress?.({ done, total: this.#size });
  }

  error(problem: string, place?: Place): MatrixFileError {
    return new MatrixFileError(this.path, problem, place);
  }

  /** Throws if a matrix of that shape would pass the limit. */
  checkSize(rows: number, cols: number, place?: Place): void {
    const { maxBytes = DEFAULT_MAX_BYTES } = this.#options;
    if (Math.max(rows, cols) >= 2 ** 31) throw this.error(`a ${rows}×${cols} matrix has too long a side`, place);
    if (rows * cols * 8 <= maxBytes) return;
    throw this.error(
      `a ${rows}×${cols} matrix takes ${rows * cols * 8} bytes, over the limit of ${maxBytes}; maxBytes sets the limit`,
      place,
    );
  }
}
