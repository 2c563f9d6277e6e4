import { F64, setZero } from '../factor/elements';
import { Axpys, sweep } from '../level2/sweep';
import { ColumnPair, dotOver, Element, reductionReflector, reflectColumn, updateColumn } from './deferred-update';

/** A += pfᵀ + qgᵀ and y += Aᵀu, from row `from`, for `count` columns from j, which are one or two. */
function sweepColumns(
  from: usize,
  m: usize,
  j: usize,
  count: usize,
  a: usize,
  pitch: usize,
  p: usize,
  f: usize,
  q: usize,
  g: usize,
  u: usize,
  y: usize,
): void {
  if (count === 2) ColumnPair.sweep(false, from, m, j, a + j * pitch, pitch, p, f, q, g, u, y);
  const rest = count === 2 ? m - ((m - from) & 1) : from;
  for (let column = j; column < j + count && rest < m; column++) {
    updateColumn(rest, m, a + column * pitch, p, Element.at(f, column), q, Element.at(g, column));
    Element.add(y, column, dotOver(rest, m, a + column * pitch, u));
  }
}

/** A = QBPᵀ for m ≥ n, stored as src/lapack/spectral/singular/bidiagonalize.ts says. `work` holds 3(m + n). */
export function bidiagonalize(
  m: usize,
  n: usize,
  a: usize,
  pitch: usize,
  leftTaus: usize,
  rightTaus: usize,
  work: usize,
): void {
  // The true matrix is A + pfᵀ + qgᵀ, where p and g are the last step's left and right reflectors.
  const q = work + 2 * F64 * m;
  const f = q + F64 * m;
  const g = f + F64 * n;
  const y = g + F64 * n;
  setZero(3 * (m + n), 1, work, 0);
  for (let k: usize = 0; k < n; k++) {
    const p = work + (k & 1) * F64 * m;
    const u = work + (~k & 1) * F64 * m;
    const next = k + 1;
    updateColumn(k, m, a + k * pitch, p, Element.at(f, k), q, Element.at(g, k));
    const leftTau = reflectColumn(k, m, a + k * pitch, u);
    Element.put(leftTaus, k, leftTau);
    if (next === n) return;

    for (let j = next; j < n; j += 2) sweepColumns(k, m, j, min<usize>(2, n - j), a, pitch, p, f, q, g, u, y);
    for (let j = next; j < n; j++) {
      Element.put(f, j, -leftTau * Element.at(y, j));
      Element.put(g, j, Element.at(a + j * pitch, k) + Element.at(f, j));
      Element.put(y, j, 0);
    }
    const rightTau = reductionReflector(n - next, g + F64 * next);
    Element.put(rightTaus, k, rightTau);
    for (let j = next; j < n; j++) Element.put(a + j * pitch, k, Element.at(g, j));
    Element.put(g, next, 1);

    const overlap = dotOver(next, n, f, g);
    for (let i = next; i < m; i++) Element.put(q, i, -rightTau * overlap * Element.at(u, i));
    const corner = a + next * (pitch + F64);
    sweep<Axpys, f64>(n - next, m - next, corner, pitch, 0, q + F64 * next, g + F64 * next, 0, -rightTau);
  }
}
