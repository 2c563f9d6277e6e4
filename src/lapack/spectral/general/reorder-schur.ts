import type { Block } from '../../workspace.ts';
import { get, set } from '../elements.ts';
import { type Rotation, rotationOnto } from '../rotation.ts';
import { blockSizeTo, rotateSimilar, standardizeBlock } from './schur-block.ts';
import { solveSylvester } from './sylvester.ts';

/** A swap that would leave more than this below the new blocks, relative to their norm, is refused. */
const SWAP_TOLERANCE = 10 * Number.EPSILON;

/** A rotation of the indices `at` and `at + 1`. */
interface Step extends Rotation {
  readonly at: number;
}

function rotateLines(x: number[], y: number[], { c, s }: Rotation): void {
  for (let j = 0; j < x.length; j++) {
    const first = x[j];
    x[j] = c * first + s * y[j];
    y[j] = c * y[j] - s * first;
  }
}

/** The rows of T's diagonal block of `order` at k, scaled to a largest magnitude of 1. */
function unitCopy(t: Block, k: number, order: number): number[][] {
  let largest = Number.MIN_VALUE;
  for (let j = k; j < k + order; j++) {
    for (let i = k; i < k + order; i++) largest = Math.max(largest, Math.abs(get(t, i, j)));
  }
  const rows: number[][] = [];
  for (let i = k; i < k + order; i++) {
    const row: number[] = [];
    for (let j = k; j < k + order; j++) row.push(get(t, i, j) / largest);
    rows.push(row);
  }
  return rows;
}

/**
 * The rotations that swap the blocks of D = [[A, C], [0, B]], or undefined if that would be inaccurate (Bai and
 * Demmel). With AX − XB = C, [−X; I] spans B's invariant subspace, and its QR factorization brings that to the front.
 */
function planSwap(d: number[][], p: number, q: number): Step[] | undefined {
  const x = solveSylvester(d, p);
  const basis = d.map((_, i) => (i < p ? [-x[i], q > 1 ? -x[p + i] : 0] : [i === p ? 1 : 0, i === p ? 0 : 1]));
  const steps: Step[] = [];
  for (let j = 0; j < q; j++) {
    for (let at = p + j - 1; at >= j; at--) {
      const { c, s } = rotationOnto(basis[at][j], basis[at + 1][j]);
      const step = { at, c, s };
      steps.push(step);
      rotateLines(basis[at], basis[at + 1], step);
      rotateLines(d[at], d[at + 1], step);
      for (const row of d) {
        const first = row[at];
        row[at] = c * first + s * row[at + 1];
        row[at + 1] = c * row[at + 1] - s * first;
      }
    }
  }
  for (let i = q; i < p + q; i++) {
    for (let j = 0; j < q; j++) if (!(Math.abs(d[i][j]) <= SWAP_TOLERANCE)) return undefined;
  }
  return steps;
}

/** Swaps T's adjacent diagonal blocks of orders p and q, the first of which is at k. Returns whether it could. */
function swapBlocks(t: Block, z: Block, k: number, p: number, q: number): boolean {
  if (p + q === 2) {
    const [first, second] = [get(t, k, k), get(t, k + 1, k + 1)];
    const { c, s } = rotationOnto(get(t, k, k + 1), second - first);
    rotateSimilar(t, z, k, c, s);
    set(t, k, k, second);
    set(t, k + 1, k, 0);
    set(t, k + 1, k + 1, first);
    return true;
  }
  const steps = planSwap(unitCopy(t, k, p + q), p, q);
  if (!steps) return false;
  for (const { at, c, s } of steps) rotateSimilar(t, z, k + at, c, s, k, k + p + q);
  for (let j = 0; j < q; j++) for (let i = q; i < p + q; i++) set(t, k + i, k + j, 0);
  if (q === 2) standardizeBlock(t, z, k);
  if (p === 2) standardizeBlock(t, z, k + q);
  return true;
}

/**
 * T ← QᵀTQ and Z ← ZQ, where Q moves quasi-triangular T's diagonal block of `size` at `from` up to `to`.
 * Returns false if it had to stop on the way, at a block too close to it to swap with.
 */
export function moveBlockUp(t: Block, z: Block, from: number, size: number, to: number): boolean {
  for (let at = from; at > to; ) {
    const above = blockSizeTo(t, at - 1);
    at -= above;
    if (!swapBlocks(t, z, at, above, size)) return false;
  }
  return true;
}
