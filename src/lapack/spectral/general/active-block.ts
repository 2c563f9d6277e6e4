import type { Block } from '../../workspace.ts';
import { get, set } from '../elements.ts';

/** A subdiagonal this small is dropped whatever its neighbours are. The norm is at least 2^−400. */
export const UNDERFLOWING: number = 2 ** -960;

/** After this many sweeps with no deflation, a small backward error is all that is asked of a subdiagonal. */
const PATIENCE = 30;

/** Ahues and Tisseur's test: h[k, k − 1] is negligible if it is small and would barely move the eigenvalue h[k, k]. */
function isNegligible(h: Block, k: number): boolean {
  const below = Math.abs(get(h, k, k - 1));
  const diagonal = Math.abs(get(h, k, k));
  let neighbours = diagonal + Math.abs(get(h, k - 1, k - 1));
  if (neighbours === 0) {
    neighbours = (k > 1 ? Math.abs(get(h, k - 1, k - 2)) : 0) + (k + 1 < h.rows ? Math.abs(get(h, k + 1, k)) : 0);
  }
  if (below > Number.EPSILON * neighbours) return false;
  const above = Math.abs(get(h, k - 1, k));
  const gap = Math.abs(get(h, k - 1, k - 1) - get(h, k, k));
  const scale = Math.max(below, above, diagonal, gap);
  return below * (above / scale) <= Math.max(UNDERFLOWING, Number.EPSILON * diagonal * (gap / scale));
}

/** The largest magnitude in the unreduced block that ends at `bottom`. */
function blockNorm(h: Block, bottom: number): number {
  let largest = 0;
  for (let i = bottom; ; i--) {
    for (let j = Math.max(0, i - 1); j <= bottom; j++) largest = Math.max(largest, Math.abs(get(h, i, j)));
    if (i === 0 || get(h, i, i - 1) === 0) return largest;
  }
}

/** The first row of the unreduced block that ends at `bottom`, after `stalls` sweeps. Zeroes the subdiagonal above it. */
export function activeTop(h: Block, bottom: number, stalls: number): number {
  const floor = Math.max(UNDERFLOWING, stalls < PATIENCE ? 0 : Number.EPSILON * blockNorm(h, bottom));
  let top = bottom;
  while (top > 0 && Math.abs(get(h, top, top - 1)) > floor && !isNegligible(h, top)) top--;
  if (top > 0) set(h, top, top - 1, 0);
  return top;
}
