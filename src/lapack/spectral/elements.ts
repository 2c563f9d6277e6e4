// The spectral routines work on column-major blocks in the heap, as `withWorkspace` makes them.
import { stridedVector } from '../../heap/strided.ts';
import type { Block, Vector } from '../workspace.ts';

export function get(a: Block, row: number, col: number): number {
  return a.data[a.offset + row + col * a.colStride];
}

export function set(a: Block, row: number, col: number, value: number): void {
  a.data[a.offset + row + col * a.colStride] = value;
}

export function addressAt(a: Block, row: number, col: number): number {
  return a.data.byteOffset + 8 * (a.offset + row + col * a.colStride);
}

/** Column `col` from `row` down. */
export function columnFrom(a: Block, row: number, col: number): Vector {
  return stridedVector(a.data, a.rows - row, 1, a.offset + row + col * a.colStride);
}

/** A copy of the diagonal that starts at (row, col). */
export function bandOf(a: Block, row: number, col: number): Float64Array {
  const band = new Float64Array(Math.min(a.rows - row, a.cols - col));
  for (let i = 0; i < band.length; i++) band[i] = get(a, row + i, col + i);
  return band;
}
