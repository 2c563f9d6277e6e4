import { SPECTRAL } from '../../../kernels/tuning/spectral.ts';
import type { Block } from '../../workspace.ts';
import { iterationBudget } from '../convergence.ts';
import { activeTop } from './active-block.ts';
import { doubleShiftQr } from './double-shift-qr.ts';
import { deflateEarly } from './early-deflation.ts';
import { multishiftSweep } from './multishift-sweep.ts';
import { exceptionalShifts } from './shifts.ts';

const SWEEPS_BEFORE_EXCEPTION = 5;

/**
 * H = QTQᵀ and Z ← ZQ for Hessenberg H, by multishift QR with early deflation. T, quasi-triangular with standard
 * blocks, replaces H; without `z`, only its diagonal blocks are right.
 */
export function hessenbergSchur(h: Block, z?: Block): void {
  if (h.rows <= SPECTRAL.doubleShiftOrder) {
    doubleShiftQr(h, z);
    return;
  }
  const spend = iterationBudget('eigenvalue', h.rows);
  const bulges = Math.round(SPECTRAL.bulgesPerRoot * Math.sqrt(h.rows));
  let stalls = 0;
  for (let bottom = h.rows - 1; bottom > 0; ) {
    const top = activeTop(h, bottom, stalls);
    const order = bottom - top + 1;
    if (order === 1) {
      bottom--;
      continue;
    }
    const window =
      order <= SPECTRAL.doubleShiftOrder ? order : Math.min(order, Math.round(SPECTRAL.windowPerBulge * bulges));
    const { deflated, shifts } = deflateEarly({ h, z, top, bottom }, window, hessenbergSchur);
    bottom -= deflated;
    stalls = deflated > 0 ? 0 : stalls + 1;
    if (deflated > SPECTRAL.skipSweepShare * window || order - deflated <= SPECTRAL.doubleShiftOrder) continue;

    const chosen = shifts.slice(0, bulges);
    const isStuck = stalls > 0 && stalls % SWEEPS_BEFORE_EXCEPTION === 0;
    spend(order * chosen.length);
    multishiftSweep(
      { h, z, top, bottom },
      isStuck ? chosen.map((_, index) => exceptionalShifts(h, bottom - index, stalls + index)) : chosen,
    );
  }
}
