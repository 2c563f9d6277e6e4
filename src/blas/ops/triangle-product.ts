import { liesByColumns, type StridedMatrix, type StridedVector, transposed } from '../../heap/strided.ts';
import { tileJob } from '../../sweep/tile-job.ts';
import { tileTriangle } from '../../sweep/tiling.ts';
import type { Uplo } from '../checks.ts';
import { level2Kernels, Sweep } from './level2-kernels.ts';
import { PartialSums } from './partial-sums.ts';

interface BandArguments {
  readonly mode: number;
  readonly upper: boolean;
  readonly unit: boolean;
  readonly x: number;
  readonly planes: number;
  readonly plane: number;
}

const bandJob = tileJob<BandArguments>('triangle product', false, (tile, { mode, upper, unit, x, planes, plane }) => {
  const { length, line, lines, address, pitch } = tile;
  const y = planes + tile.band * plane;
  level2Kernels().multiplyBand(mode, upper, unit, length, line, lines, address, pitch, x, y, tile.fresh ? plane : 0);
});

/** y ← αAx + βy in f64, where A is one triangle of `a`: mirrored, as it is, or with ones on its diagonal. y may be x. */
export function triangleProduct(
  form: 'symmetric' | 'non-unit' | 'unit',
  uplo: Uplo,
  alpha: number,
  a: StridedMatrix,
  x: StridedVector,
  beta: number,
  y: StridedVector,
): void {
  if (a.rows === 0) return;
  const byRows = !liesByColumns(a);
  const upper = (uplo === 'upper') === byRows;
  const mode = form === 'symmetric' ? Sweep.both : byRows ? Sweep.dots : Sweep.axpys;
  const tiling = tileTriangle(upper, a.rows);
  const sums = new PartialSums(x, y, tiling.bands);
  try {
    const args = { mode, upper, unit: form === 'unit', x: sums.x, planes: sums.planes, plane: sums.plane };
    bandJob.run(byRows ? a : transposed(a), tiling, args);
    sums.finish(alpha, beta);
  } finally {
    sums.release();
  }
}
