import { F64, setZero } from '../factor/elements';
import { Axpys, sweep } from '../level2/sweep';
import {
  addOver,
  dotOver,
  Element,
  reductionReflector,
  reflectColumn,
  updateAndDot,
  updateColumn,
} from './deferred-update';

/** A row smaller than this could underflow in its product with A, unless it is scaled first. */
const SMALL_ROW: f64 = 1e-140;

/** The true matrix is A + pfᵀ + qgᵀ, where p and g are the last step's left and right reflectors. */
class Work {
  @inline static p(work: usize, m: usize, k: usize): usize {
    return Element.vector(work, m, k & 1);
  }

  @inline static q(work: usize, m: usize): usize {
    return Element.vector(work, m, 2);
  }

  @inline static f(work: usize, m: usize): usize {
    return Element.vector(work, m, 3);
  }

  @inline static g(work: usize, m: usize): usize {
    return Element.vector(work, m, 4);
  }

  @inline static dots(work: usize, m: usize): usize {
    return Element.vector(work, m, 5);
  }

  /** Where a part of the columns sums its share of the product of A with row k. */
  @inline static share(work: usize, m: usize, part: usize): usize {
    return Element.vector(work, m, 6 + part);
  }
}

/** y += Σ g[j]·aⱼ below row k, over columns `from` to `to`. */
function addColumns(m: usize, a: usize, pitch: usize, k: usize, from: usize, to: usize, g: usize, y: usize): void {
  const top = F64 * (k + 1);
  sweep<Axpys, f64>(to - from, m - k - 1, a + from * pitch + top, pitch, 0, y + top, g + F64 * from, 0, 1);
}

/** Makes the reflector of column k, and returns its τ. */
export function beginBidiagonalStep(m: usize, a: usize, pitch: usize, work: usize, k: usize): f64 {
  const f = Element.at(Work.f(work, m), k);
  updateColumn(k, m, a + k * pitch, Work.p(work, m, k), f, Work.q(work, m), Element.at(Work.g(work, m), k));
  return reflectColumn(k, m, a + k * pitch, Work.p(work, m, k + 1));
}

/**
 * Takes columns `from` to `to` through step k. But for its first element, the right reflector is a multiple of row k,
 * so each column is multiplied by its element of that row while it is still in the L1 cache (Howell and others).
 */
export function sweepBidiagonalStep(
  m: usize,
  a: usize,
  pitch: usize,
  work: usize,
  k: usize,
  tau: f64,
  part: usize,
  from: usize,
  to: usize,
): void {
  const f = Work.f(work, m);
  const g = Work.g(work, m);
  const dots = Work.dots(work, m);
  const share = Work.share(work, m, part);
  setZero(m - k, 1, share + F64 * k, 0);
  for (let start = from; start < to; start += 4) {
    const end = min(start + 4, to);
    updateAndDot(k, m, start, end, a, pitch, Work.p(work, m, k), f, Work.q(work, m), g, Work.p(work, m, k + 1), dots);
    for (let j = start; j < end; j++) {
      Element.put(f, j, -tau * Element.at(dots, j));
      Element.put(g, j, Element.at(a + j * pitch, k) + Element.at(f, j));
    }
    addColumns(m, a, pitch, k, max(start, k + 2), end, g, share);
  }
}

/** Makes the reflector of row k and the new q, from the parts' shares. Returns τ. */
export function endBidiagonalStep(
  m: usize,
  n: usize,
  a: usize,
  pitch: usize,
  work: usize,
  k: usize,
  parts: usize,
): f64 {
  const next = k + 1;
  const g = Work.g(work, m);
  const sum = Work.share(work, m, 0);
  const head = Element.at(g, next);
  const tau = reductionReflector(n - next, g + F64 * next);
  const beta = Element.at(g, next);
  for (let j = next; j < n; j++) Element.put(a + j * pitch, k, Element.at(g, j));
  Element.put(g, next, 1);

  let scale = tau === 0 ? 0 : 1 / (head - beta);
  if (tau !== 0 && abs(beta) < SMALL_ROW) {
    scale = 1;
    setZero(m, 1, sum, 0);
    addColumns(m, a, pitch, k, next + 1, n, g, sum);
  } else {
    for (let part: usize = 1; part < parts; part++) addOver(next, m, Work.share(work, m, part), sum);
  }
  const overlap = dotOver(next, n, Work.f(work, m), g);
  for (let i = next; i < m; i++) {
    const product = Element.at(a + next * pitch, i) + scale * Element.at(sum, i);
    Element.put(Work.q(work, m), i, -tau * (product + overlap * Element.at(Work.p(work, m, next), i)));
  }
  return tau;
}
