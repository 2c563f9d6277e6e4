// The spectral routines work on column-major blocks in the heap, as `withWorkspace` makes them.
import { blockOf, indexOf, stridedVector } from '../../heap/strided.ts';
import { type Block, type Vector, withVector } from '../workspace.ts';

export function get(a: Block, row: number, col: number): number {
  return a.data[a.offset + row + col * a.colStride];
}

export function set(a: Block, row: number, col: number, value: number): void {
  a.data[a.offset + row + col * a.colStride] = value;
}

export function addressAt(a: Block, row: number, col: number): number {
  return a.data.byteOffset + 8 * (a.offset + row + col * a.colStride);
}

/** What is left of A without its first `count` rows and columns. */
export function cornerOf(a: Block, count: number): Block {
  return blockOf(a, count, count, a.rows - count, a.cols - count);
}

/** Column `col` from `row` down. */
export function columnFrom(a: Block, row: number, col: number): Vector {
  return stridedVector(a.data, a.rows - row, 1, a.offset + row + col * a.colStride);
}

/** Calls `solve` with heap copies of A's diagonal and of the one below it, and returns what it leaves in the first. */
export function solveBands(a: Block, solve: (d: Float64Array, e: Float64Array) => void): Float64Array {
  const n = Math.min(a.rows, a.cols);
  return withVector(2 * n - 1, ({ data }) => {
    for (let i = 0; i < n; i++) data[i] = a.data[indexOf(a, i, i)];
    for (let i = 1; i < n; i++) data[n + i - 1] = a.data[indexOf(a, i, i - 1)];
    solve(data.subarray(0, n), data.subarray(n));
    return data.slice(0, n);
  });
}
