import { F64, setZero } from '../factor/elements';
import { addOver, ColumnPair, dotOver, Element, reflectColumn, updateColumn } from './deferred-update';

/** Column j of A += vwᵀ + wvᵀ, from its diagonal down to row `to`, and what that part adds to y = Ax. */
function sweepColumn(j: usize, to: usize, column: usize, v: usize, w: usize, x: usize, y: usize): void {
  updateColumn(j, to, column, v, Element.at(w, j), w, Element.at(v, j));
  Element.add(y, j, dotOver(j, to, column, x));
  addOver(j + 1, to, column, y, Element.at(x, j));
}

/** The same for the whole of columns j and j + 1, below which there is an even number of rows. */
function sweepPair(j: usize, n: usize, column: usize, pitch: usize, v: usize, w: usize, x: usize, y: usize): void {
  sweepColumn(j, j + 2, column, v, w, x, y);
  sweepColumn(j + 1, j + 2, column + pitch, v, w, x, y);
  ColumnPair.sweep(true, j + 2, n, j, column, pitch, v, w, w, v, x, y);
}

/** The true matrix is A + vwᵀ + wvᵀ. Step k makes the next such pair, x and y, in the place of the one before. */
class Work {
  @inline static v(work: usize, n: usize, k: usize): usize {
    return Element.vector(work, n, 2 * (k & 1));
  }

  @inline static w(work: usize, n: usize, k: usize): usize {
    return Element.vector(work, n, 2 * (k & 1) + 1);
  }

  /** Where a part of the columns sums its share of y. */
  @inline static share(work: usize, n: usize, k: usize, part: usize): usize {
    return part === 0 ? Work.w(work, n, k + 1) : Element.vector(work, n, 3 + part);
  }
}

/** Makes the reflector of column k, and returns its τ. */
export function beginTridiagonalStep(n: usize, a: usize, pitch: usize, work: usize, k: usize): f64 {
  const v = Work.v(work, n, k);
  const w = Work.w(work, n, k);
  updateColumn(k, n, a + k * pitch, v, Element.at(w, k), w, Element.at(v, k));
  return reflectColumn(k + 1, n, a + k * pitch, Work.v(work, n, k + 1));
}

/** Updates columns `from` to `to`, after which there is an even number, and multiplies them by the reflector. */
export function sweepTridiagonalStep(
  n: usize,
  a: usize,
  pitch: usize,
  work: usize,
  k: usize,
  part: usize,
  from: usize,
  to: usize,
): void {
  const v = Work.v(work, n, k);
  const w = Work.w(work, n, k);
  const x = Work.v(work, n, k + 1);
  const y = Work.share(work, n, k, part);
  setZero(n - k, 1, y + F64 * k, 0);
  let j = from;
  if ((n - j) & 1) sweepColumn(j, n, a + j++ * pitch, v, w, x, y);
  for (; j < to; j += 2) sweepPair(j, n, a + j * pitch, pitch, v, w, x, y);
}

/** y ← τ²(xᵀAx)x/2 − τAx, from the parts' shares of Ax. */
export function endTridiagonalStep(n: usize, work: usize, k: usize, parts: usize, tau: f64): void {
  const x = Work.v(work, n, k + 1);
  const y = Work.share(work, n, k, 0);
  for (let part: usize = 1; part < parts; part++) addOver(k + 1, n, Work.share(work, n, k, part), y);
  const along = 0.5 * tau * tau * dotOver(k + 1, n, x, y);
  for (let i = k + 1; i < n; i++) Element.put(y, i, along * Element.at(x, i) - tau * Element.at(y, i));
}
