import { F64, setZero } from '../factor/elements';
import { Axpys, sweep } from '../level2/sweep';
import { addOver, dotOver, Element, reflectColumn, updateAndDot, updateColumn } from './deferred-update';

/** The true matrix is A + vfᵀ + qvᵀ, where v is the last step's reflector. */
class Work {
  @inline static v(work: usize, n: usize, k: usize): usize {
    return Element.vector(work, n, k & 1);
  }

  @inline static q(work: usize, n: usize): usize {
    return Element.vector(work, n, 2);
  }

  @inline static f(work: usize, n: usize): usize {
    return Element.vector(work, n, 3);
  }

  @inline static dots(work: usize, n: usize): usize {
    return Element.vector(work, n, 4);
  }

  /** Where a part of the columns sums its share of Ax. */
  @inline static share(work: usize, n: usize, part: usize): usize {
    return Element.vector(work, n, 5 + part);
  }
}

/** Makes the reflector x of column k, and returns its τ. */
export function beginHessenbergStep(n: usize, a: usize, pitch: usize, work: usize, k: usize): f64 {
  const v = Work.v(work, n, k);
  const x = Work.v(work, n, k + 1);
  updateColumn(0, n, a + k * pitch, v, Element.at(Work.f(work, n), k), Work.q(work, n), Element.at(v, k));
  setZero(k + 1, 1, x, 0);
  return reflectColumn(k + 1, n, a + k * pitch, x);
}

/** Updates columns `from` to `to`, and multiplies them by x from both sides. */
export function sweepHessenbergStep(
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
  const x = Work.v(work, n, k + 1);
  const share = Work.share(work, n, part);
  setZero(n, 1, share, 0);
  for (let start = from; start < to; start += 4) {
    const end = min(start + 4, to);
    updateAndDot(0, n, start, end, a, pitch, v, Work.f(work, n), Work.q(work, n), v, x, Work.dots(work, n));
    sweep<Axpys, f64>(end - start, n, a + start * pitch, pitch, 0, share, x + F64 * start, 0, 1);
  }
}

/** q = −τAx and f = τ²(xᵀAx)x − τAᵀx, from the parts' shares of Ax. */
export function endHessenbergStep(n: usize, work: usize, k: usize, parts: usize, tau: f64): void {
  const x = Work.v(work, n, k + 1);
  const y = Work.share(work, n, 0);
  for (let part: usize = 1; part < parts; part++) addOver(0, n, Work.share(work, n, part), y);
  const along = tau * tau * dotOver(k + 1, n, x, y);
  for (let i: usize = 0; i < n; i++) Element.put(Work.q(work, n), i, -tau * Element.at(y, i));
  for (let j = k + 1; j < n; j++) {
    Element.put(Work.f(work, n), j, along * Element.at(x, j) - tau * Element.at(Work.dots(work, n), j));
  }
}
