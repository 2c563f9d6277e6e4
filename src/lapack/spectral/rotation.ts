import type { Block } from '../workspace.ts';
import { addressAt } from './elements.ts';
import { spectralKernels } from './kernels.ts';

/** The plane rotation (x, y) ← (c·x + s·y, c·y − s·x). */
export interface Rotation {
  readonly c: number;
  readonly s: number;
}

/** Between these, a sum of two squares neither overflows nor loses digits. */
const SAFE_SMALL = 1e-140;
const SAFE_LARGE = 1e140;

/** √(x² + y²), safely. Math.hypot is several times slower. */
export function magnitude(x: number, y: number): number {
  const plain = Math.sqrt(x * x + y * y);
  return plain > SAFE_SMALL && plain < SAFE_LARGE ? plain : Math.hypot(x, y);
}

/** The rotation, with c ≥ 0, that takes (x, y) to (r, 0). */
export function rotationOnto(x: number, y: number): Rotation & { readonly r: number } {
  let scale = 1;
  let length = Math.sqrt(x * x + y * y);
  if (!(length > SAFE_SMALL && length < SAFE_LARGE)) {
    scale = Math.abs(x) + Math.abs(y);
    x = scale === 0 ? 1 : x / scale;
    y = scale === 0 ? 0 : y / scale;
    length = Math.sqrt(x * x + y * y);
  }
  if (x < 0) length = -length;
  return { c: x / length, s: y / length, r: length * scale };
}

/** Rotates columns i and j of `a`, in its first `rows` rows. */
export function rotateColumns(a: Block, i: number, j: number, c: number, s: number, rows: number = a.rows): void {
  spectralKernels().rotateColumns(rows, addressAt(a, 0, i), addressAt(a, 0, j), c, s);
}

/** Rotates rows i and i + 1 of `a`, from column `from` on. */
export function rotateRows(a: Block, i: number, c: number, s: number, from = 0): void {
  spectralKernels().rotateRows(a.cols - from, addressAt(a, i, from), 8 * a.colStride, c, s);
}
