import type { Block } from '../../workspace.ts';
import { iterationBudget } from '../convergence.ts';
import { activeTop } from './active-block.ts';
import { standardizeBlock } from './schur-block.ts';
import { chaseBulge, cornerShifts, exceptionalShifts } from './shifts.ts';

const SWEEPS_BEFORE_EXCEPTION = 10;

/**
 * H = QTQᵀ and Z ← ZQ for a small Hessenberg H, by Francis's double-shift QR. T, quasi-triangular with standard
 * blocks, replaces H; without `z`, only its diagonal blocks are right.
 */
export function doubleShiftQr(h: Block, z?: Block): void {
  const spend = iterationBudget('eigenvalue', h.rows);
  let stalls = 0;
  for (let bottom = h.rows - 1; bottom > 0; ) {
    const top = activeTop(h, bottom, stalls);
    if (bottom - top < 2) {
      if (top < bottom) standardizeBlock(h, z, top);
      bottom = top - 1;
      stalls = 0;
      continue;
    }
    spend(bottom - top);
    const isStuck = ++stalls % SWEEPS_BEFORE_EXCEPTION === 0;
    const shifts = isStuck ? exceptionalShifts(h, bottom, stalls) : cornerShifts(h, bottom);
    const region = { top, bottom, firstRow: z ? 0 : top, endColumn: z ? h.cols : bottom + 1 };
    chaseBulge(h, region, top, bottom, shifts, z, top);
  }
}
