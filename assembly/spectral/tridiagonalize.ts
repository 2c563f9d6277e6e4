import { F64, setZero } from '../factor/elements';
import { ColumnPair, dotOver, Element, reflectColumn, updateColumn } from './deferred-update';

/** Column j of A += vwᵀ + wvᵀ, from its diagonal down to row `to`, and what that part adds to y = Ax. */
function sweepColumn(j: usize, to: usize, column: usize, v: usize, w: usize, x: usize, y: usize): void {
  updateColumn(j, to, column, v, Element.at(w, j), w, Element.at(v, j));
  Element.add(y, j, dotOver(j, to, column, x));
  for (let i = j + 1; i < to; i++) Element.add(y, i, Element.at(column, i) * Element.at(x, j));
}

/** The same for the whole of columns j and j + 1, below which there is an even number of rows. */
function sweepPair(j: usize, n: usize, column: usize, pitch: usize, v: usize, w: usize, x: usize, y: usize): void {
  sweepColumn(j, j + 2, column, v, w, x, y);
  sweepColumn(j + 1, j + 2, column + pitch, v, w, x, y);
  ColumnPair.sweep(true, j + 2, n, j, column, pitch, v, w, w, v, x, y);
}

/** A = QTQᵀ in the lower triangle, stored as src/lapack/spectral/symmetric/tridiagonalize.ts says. `work` holds 4n. */
export function tridiagonalize(n: usize, a: usize, pitch: usize, taus: usize, work: usize): void {
  const size = F64 * n;
  setZero(2 * n, 1, work, 0);
  for (let k: usize = 0; k + 1 < n; k++) {
    // The last step's vectors are v and w. This step's, x and y, take the place of the ones before those.
    const v = work + (k & 1) * 2 * size;
    const x = work + (~k & 1) * 2 * size;
    const w = v + size;
    const y = x + size;
    updateColumn(k, n, a + k * pitch, v, Element.at(w, k), w, Element.at(v, k));
    const tau = reflectColumn(k + 1, n, a + k * pitch, x);
    Element.put(taus, k, tau);

    setZero(n - k, 1, y + F64 * k, 0);
    let j = k + 1;
    if ((n - j) & 1) sweepColumn(j, n, a + j++ * pitch, v, w, x, y);
    for (; j < n; j += 2) sweepPair(j, n, a + j * pitch, pitch, v, w, x, y);
    const along = 0.5 * tau * tau * dotOver(k + 1, n, x, y);
    for (let i = k + 1; i < n; i++) Element.put(y, i, along * Element.at(x, i) - tau * Element.at(y, i));
  }
}
