import { blockOf, sliceOf } from '../heap/strided.ts';
import { LINALG } from '../kernels/tuning/linalg.ts';
import { applyBlockReflector, withBlockReflector } from './block-reflector.ts';
import { setIdentity } from './fill.ts';
import type { Block, Vector } from './workspace.ts';

/** Q = the first columns of H₁·H₂·…·Hₖ, at least k of them. The reflectors are as for `applyQ`, and apart from Q. */
export function formQ(reflectors: Block, tau: Vector, q: Block): void {
  setIdentity(q);
  const width = LINALG.reflectorBlock;
  // Going backwards, each block meets only the corner of Q that later ones have filled.
  for (let first = width * (Math.ceil(tau.length / width) - 1); first >= 0; first -= width) {
    const count = Math.min(width, tau.length - first);
    const corner = blockOf(q, first, first, q.rows - first, q.cols - first);
    withBlockReflector(blockOf(reflectors, first, first, corner.rows, count), sliceOf(tau, first, count), (h) =>
      applyBlockReflector('left', 'no-transpose', h, corner),
    );
  }
}
