import type { Block } from '../../workspace.ts';
import { addressAt, get } from '../elements.ts';
import { spectralKernels } from '../kernels.ts';
import { discriminantRoot } from './schur-block.ts';

/** The polynomial (x − first)(x − second) + imag² of one bulge: two real shifts, or a complex pair. */
export interface ShiftPair {
  readonly first: number;
  readonly second: number;
  readonly imag: number;
}

/** The unreduced block `top`..`bottom` of a Hessenberg matrix, and the rows and columns to keep up to date. */
export interface ChaseRegion {
  readonly top: number;
  readonly bottom: number;
  readonly firstRow: number;
  readonly endColumn: number;
}

/** The eigenvalues of the 2×2 block that ends at `bottom`; if they are real, twice the one nearer to the corner. */
export function cornerShifts(h: Block, bottom: number): ShiftPair {
  const corner = get(h, bottom, bottom);
  const half = (get(h, bottom - 1, bottom - 1) - corner) / 2;
  const root = discriminantRoot(half, get(h, bottom - 1, bottom), get(h, bottom, bottom - 1));
  const center = corner + (root < 0 ? half : half < 0 ? half + root : half - root);
  return { first: center, second: center, imag: Math.max(0, -root) };
}

/** Shifts near row `at` that owe nothing to the spectrum, and differ for each `attempt`: they break a cycle. */
export function exceptionalShifts(h: Block, at: number, attempt: number): ShiftPair {
  const radius = Math.abs(get(h, at, at - 1)) + Math.abs(get(h, at - 1, at - 2));
  const center = get(h, at, at) + 0.6 * radius * Math.cos(attempt);
  return { first: center, second: center, imag: 0.6 * radius * Math.abs(Math.sin(attempt)) };
}

/**
 * Moves a bulge by the steps `from` ≤ k < `to`, making it from `shifts` at the block's top. The same transformation
 * is applied to the columns of `z`, of which number `zColumn` belongs to index `from`.
 */
export function chaseBulge(
  h: Block,
  { top, bottom, firstRow, endColumn }: ChaseRegion,
  from: number,
  to: number,
  { first, second, imag }: ShiftPair,
  z: Block | undefined,
  zColumn: number,
): void {
  // The direction of the polynomial's first column, scaled as it is formed.
  const corner = get(h, top, top);
  const scale = Math.abs(corner - second) + imag + Math.abs(get(h, top + 1, top)) || 1;
  const below = get(h, top + 1, top) / scale;
  spectralKernels().chaseBulge(
    addressAt(h, 0, 0),
    8 * h.colStride,
    top,
    bottom,
    from,
    to,
    firstRow,
    endColumn,
    z ? addressAt(z, 0, zColumn) : 0,
    z ? 8 * z.colStride : 0,
    z ? z.rows : 0,
    below * get(h, top, top + 1) + (corner - first) * ((corner - second) / scale) + imag * (imag / scale),
    below * (corner - first + (get(h, top + 1, top + 1) - second)),
    below * get(h, top + 2, top + 1),
  );
}
