import { blockOf } from '../../../heap/strided.ts';
import { SPECTRAL } from '../../../kernels/tuning/spectral.ts';
import type { Block } from '../../workspace.ts';
import { merge } from '../divide/merge.ts';
import { get } from '../elements.ts';
import { sortSpectrum } from '../sort-spectrum.ts';
import { solveUnreducedBlocks } from '../unreduced-blocks.ts';
import { tridiagonalQr } from './tridiagonal-qr.ts';

/** Cuppen's divide and conquer: T = diag(T₁, T₂) + |β|vvᵀ, where β is the middle of e and v = (…, 1, ±1, …). */
function divide(d: Float64Array, e: Float64Array, z: Block): void {
  const n = d.length;
  if (n <= SPECTRAL.divideLeaf) {
    tridiagonalQr(d, e, z);
    return;
  }
  const split = n >> 1;
  const beta = e[split - 1];
  const size = Math.abs(beta);
  d[split - 1] -= size;
  d[split] -= size;
  divide(d.subarray(0, split), e.subarray(0, split - 1), blockOf(z, 0, 0, split, split));
  divide(d.subarray(split), e.subarray(split), blockOf(z, split, split, n - split, n - split));
  const w = new Float64Array(n);
  for (let j = 0; j < n; j++) w[j] = j < split ? size * get(z, split - 1, j) : beta * get(z, split, j);
  merge({ d, w, rho: size, split, right: z });
}

/**
 * T = ZΛZᵀ for symmetric tridiagonal T with diagonal d and off-diagonal e. The eigenvalues replace d in ascending
 * order, and e is destroyed. `z`, if given, enters as the identity.
 */
export function tridiagonalEigen(d: Float64Array, e: Float64Array, z?: Block): void {
  solveUnreducedBlocks(d, e, (diagonal, offDiagonal, start) => {
    if (z) divide(diagonal, offDiagonal, blockOf(z, start, start, diagonal.length, diagonal.length));
    else tridiagonalQr(diagonal, offDiagonal);
  });
  sortSpectrum(d, 1, z ? [z] : []);
}
