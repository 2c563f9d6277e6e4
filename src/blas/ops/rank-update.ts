import { borrow, giveBack } from '../../heap/staging.ts';
import { liesByColumns, type StridedMatrix, type StridedVector, transposed } from '../../heap/strided.ts';
import { tileJob } from '../../sweep/tile-job.ts';
import { tileFull, tileTriangle } from '../../sweep/tiling.ts';
import type { Uplo } from '../checks.ts';
import { level2Kernels } from './level2-kernels.ts';
import { packed, packedBytes } from './partial-sums.ts';

interface UpdateArguments {
  readonly shape: number;
  readonly twice: boolean;
  readonly alpha: number;
  /** The vector with an element for each line, and the one that runs along the lines. */
  readonly u: number;
  readonly v: number;
}

const updateJob = tileJob<UpdateArguments>('rank update', true, (tile, { shape, twice, alpha, u, v }) => {
  const { length, line, lines, address, pitch } = tile;
  level2Kernels().rankUpdate(shape, twice, length, line, lines, address, pitch, alpha, u, v + 8 * tile.from);
});

/** A ← A + αxyᵀ in f64, and + αyxᵀ as well if `twice`, on one triangle of A or on all of it. */
export function rankUpdate(
  part: Uplo | 'all',
  twice: boolean,
  alpha: number,
  x: StridedVector,
  y: StridedVector,
  a: StridedMatrix,
): void {
  if (alpha === 0 || a.rows === 0 || a.cols === 0) return;
  const byRows = !liesByColumns(a);
  const lines = byRows ? a : transposed(a);
  const tiling =
    part === 'all' ? tileFull(lines.rows, lines.cols, false) : tileTriangle((part === 'upper') === byRows, a.rows);
  const bytes = packedBytes(x) + packedBytes(y);
  const space = borrow(bytes);
  try {
    const atX = packed(x, space);
    const atY = y === x ? atX : packed(y, space + packedBytes(x));
    updateJob.run(lines, tiling, { shape: tiling.shape, twice, alpha, u: byRows ? atX : atY, v: byRows ? atY : atX });
  } finally {
    giveBack(space, bytes);
  }
}
