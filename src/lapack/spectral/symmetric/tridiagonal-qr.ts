import type { Block } from '../../workspace.ts';
import { iterationBudget, NEGLIGIBLE } from '../convergence.ts';
import { magnitude, rotateColumns, rotationOnto } from '../rotation.ts';

/** Whether e[i] can be dropped without harm even to small eigenvalues. */
export function splitsTridiagonal(d: Float64Array, e: Float64Array, i: number): boolean {
  return Math.abs(e[i]) <= (Number.EPSILON / 2) * Math.sqrt(Math.abs(d[i])) * Math.sqrt(Math.abs(d[i + 1]));
}

/** One implicit QR sweep from index `from` to `to`, with Wilkinson's shift from the corner at `to`. */
function sweep(d: Float64Array, e: Float64Array, from: number, to: number, z: Block | undefined): void {
  const step = to > from ? 1 : -1;
  // e[i + link] joins d[i] to d[i + step].
  const link = step > 0 ? 0 : -1;
  const corner = e[to - step + link];
  const half = (d[to - step] - d[to]) / 2;
  const radius = magnitude(half, corner);
  const shift = d[to] - corner * (corner / (half < 0 ? half - radius : half + radius));

  let pivot = d[from] - shift;
  let bulge = e[from + link];
  for (let i = from; i !== to; i += step) {
    const { c, s, r } = rotationOnto(pivot, bulge);
    if (i !== from) e[i - step + link] = r;
    // The diagonal changes by an increment, which keeps the trace and rounds less.
    const mixed = s * (d[i + step] - d[i]) + 2 * c * e[i + link];
    d[i] += s * mixed;
    d[i + step] -= s * mixed;
    pivot = c * mixed - e[i + link];
    if (i + step !== to) {
      bulge = s * e[i + step + link];
      e[i + step + link] *= c;
    }
    if (z) rotateColumns(z, i, i + step, c, s);
  }
  e[to - step + link] = pivot;
}

/**
 * T = QΛQᵀ and Z ← ZQ by implicit QR, for T of norm near 1 with diagonal d and off-diagonal e.
 * The eigenvalues replace d, in no order, and e is destroyed.
 */
export function tridiagonalQr(d: Float64Array, e: Float64Array, z?: Block): void {
  const spend = iterationBudget('symmetric eigenvalue', d.length);
  const splits = (i: number): boolean => Math.abs(e[i]) <= NEGLIGIBLE || splitsTridiagonal(d, e, i);
  let previousTop = d.length;
  let downward = true;
  for (let bottom = d.length - 1; bottom > 0; ) {
    let top = bottom;
    while (top > 0 && !splits(top - 1)) top--;
    if (top > 0) e[top - 1] = 0;
    if (top === bottom) {
      bottom--;
      continue;
    }
    // A graded block keeps its small eigenvalues if it is swept from its large end.
    if (bottom < previousTop) downward = Math.abs(d[top]) >= Math.abs(d[bottom]);
    previousTop = top;
    spend(bottom - top);
    sweep(d, e, downward ? top : bottom, downward ? bottom : top, z);
  }
}
