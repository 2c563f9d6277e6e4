import { blockOf } from '../../../heap/strided.ts';
import { setIdentity } from '../../fill.ts';
import { withWorkspace } from '../../workspace.ts';
import { type ActiveBlock, applyOutsideWindow } from './apply-window.ts';
import { chaseBulge, type ShiftPair } from './shifts.ts';

/** Bulges this many rows apart do not disturb each other. */
const SPACING = 3;

/**
 * One QR sweep with all of `shifts`, as a chain of small bulges. The chain advances by its own length inside a
 * diagonal window, and the rest of the matrix then catches up by matrix products.
 */
export function multishiftSweep(block: ActiveBlock, shifts: readonly ShiftPair[]): void {
  const { h, top, bottom } = block;
  const stride = SPACING * shifts.length;
  const tail = stride - SPACING;
  const clamp = (step: number): number => Math.max(top, Math.min(bottom, step));
  for (let lead = top; lead - tail < bottom; ) {
    // While the chain enters, the window has room for it to go twice as far.
    const next = lead + stride + (lead === top ? tail : 0);
    const start = clamp(lead - tail);
    const end = Math.min(bottom, next + 1) + 1;
    const region = { top, bottom, firstRow: start, endColumn: end };
    withWorkspace(end - start, end - start, (q) => {
      setIdentity(q);
      shifts.forEach((pair, index) => {
        const from = clamp(lead - SPACING * index);
        const to = clamp(next - SPACING * index);
        // No bulge has reached the rows of Q above this one's start.
        if (from < to)
          chaseBulge(h, region, from, to, pair, blockOf(q, from - start, 0, end - from, q.cols), from - start);
      });
      applyOutsideWindow(block, start, q, { above: next - lead + 1, below: 2 * shifts.length });
    });
    lead = next;
  }
}
