// A reduction step changes the matrix by rank 2, and the next step multiplies it by a vector. Deferring the change
// into that product passes over the matrix once for both. For a matrix in cache, that beats blocking.
import { Lanes } from '../common/lanes';
import { F64, setZero } from '../factor/elements';
import { makeReflector } from '../factor/householder';

export class Element {
  /** Vector number `index` in working space. Each starts a cache line, so that two threads never write to one. */
  @inline static vector(work: usize, length: usize, index: usize): usize {
    return work + index * F64 * ((length + 7) & ~7);
  }

  @inline static at(vector: usize, index: usize): f64 {
    return load<f64>(vector + F64 * index);
  }

  @inline static put(vector: usize, index: usize, value: f64): void {
    store<f64>(vector + F64 * index, value);
  }

  @inline static add(vector: usize, index: usize, value: f64): void {
    Element.put(vector, index, Element.at(vector, index) + value);
  }
}

export class ColumnPair {
  /**
   * A += pfᵀ + qgᵀ in rows `from` to `to` of columns j and j + 1, of which the first is at `a`; then y[j] += aⱼ·x for
   * both. If `mirrors`, also y += aⱼ·x[j], which is what the columns give as rows of a symmetric matrix.
   */
  @inline static sweep(
    mirrors: bool,
    from: usize,
    to: usize,
    j: usize,
    a: usize,
    pitch: usize,
    p: usize,
    f: usize,
    q: usize,
    g: usize,
    x: usize,
    y: usize,
  ): void {
    const b = a + pitch;
    const fa = f64x2.splat(Element.at(f, j));
    const fb = f64x2.splat(Element.at(f, j + 1));
    const ga = f64x2.splat(Element.at(g, j));
    const gb = f64x2.splat(Element.at(g, j + 1));
    const xa = f64x2.splat(mirrors ? Element.at(x, j) : 0);
    const xb = f64x2.splat(mirrors ? Element.at(x, j + 1) : 0);
    let dotA = f64x2.splat(0);
    let dotB = f64x2.splat(0);
    for (let at = F64 * from, end = at + F64 * ((to - from) & ~1); at < end; at += 16) {
      const ps = v128.load(p + at);
      const qs = v128.load(q + at);
      const first = Lanes.madd<f64>(qs, ga, Lanes.madd<f64>(ps, fa, v128.load(a + at)));
      const second = Lanes.madd<f64>(qs, gb, Lanes.madd<f64>(ps, fb, v128.load(b + at)));
      v128.store(a + at, first);
      v128.store(b + at, second);
      const xs = v128.load(x + at);
      dotA = Lanes.madd<f64>(first, xs, dotA);
      dotB = Lanes.madd<f64>(second, xs, dotB);
      if (mirrors) v128.store(y + at, Lanes.madd<f64>(second, xb, Lanes.madd<f64>(first, xa, v128.load(y + at))));
    }
    Element.add(y, j, Lanes.sum<f64>(dotA));
    Element.add(y, j + 1, Lanes.sum<f64>(dotB));
  }
}

/** a += p·f + q·g in rows `from` to `to` of one column. */
export function updateColumn(from: usize, to: usize, a: usize, p: usize, f: f64, q: usize, g: f64): void {
  for (let at = F64 * from; at + 16 <= F64 * to; at += 16) {
    const change = f64x2.add(
      f64x2.mul(v128.load(p + at), f64x2.splat(f)),
      f64x2.mul(v128.load(q + at), f64x2.splat(g)),
    );
    v128.store(a + at, f64x2.add(v128.load(a + at), change));
  }
  if (from < to && (to - from) & 1) Element.add(a, to - 1, Element.at(p, to - 1) * f + Element.at(q, to - 1) * g);
}

/** y += factor·x in rows `from` to `to`. */
export function addOver(from: usize, to: usize, x: usize, y: usize, factor: f64 = 1): void {
  for (let at = F64 * from; at + 16 <= F64 * to; at += 16) {
    v128.store(y + at, f64x2.add(v128.load(y + at), f64x2.mul(v128.load(x + at), f64x2.splat(factor))));
  }
  if (from < to && (to - from) & 1) Element.add(y, to - 1, Element.at(x, to - 1) * factor);
}

export function dotOver(from: usize, to: usize, x: usize, y: usize): f64 {
  let low = f64x2.splat(0);
  let high = low;
  for (; from + 4 <= to; from += 4) {
    const at = F64 * from;
    low = Lanes.madd<f64>(v128.load(x + at), v128.load(y + at), low);
    high = Lanes.madd<f64>(v128.load(x + at, 16), v128.load(y + at, 16), high);
  }
  let sum = Lanes.sum<f64>(f64x2.add(low, high));
  for (; from < to; from++) sum += Element.at(x, from) * Element.at(y, from);
  return sum;
}

/** A += pfᵀ + qgᵀ and then y[j] = aⱼ·x, in rows `from` to `to` of columns `start` to `end`. */
export function updateAndDot(
  from: usize,
  to: usize,
  start: usize,
  end: usize,
  a: usize,
  pitch: usize,
  p: usize,
  f: usize,
  q: usize,
  g: usize,
  x: usize,
  y: usize,
): void {
  setZero(end - start, 1, y + F64 * start, 0);
  const paired = end - ((end - start) & 1);
  for (let j = start; j < paired; j += 2) ColumnPair.sweep(false, from, to, j, a + j * pitch, pitch, p, f, q, g, x, y);
  for (let j = start; j < end; j++) {
    const rest = j < paired ? to - ((to - from) & 1) : from;
    updateColumn(rest, to, a + j * pitch, p, Element.at(f, j), q, Element.at(g, j));
    Element.add(y, j, dotOver(rest, to, a + j * pitch, x));
  }
}

/** As in src/lapack/spectral/reduction-reflector.ts: τ = 0 below 2^−800, which keeps subnormal numbers away. */
export function reductionReflector(n: usize, x: usize): f64 {
  const tau = makeReflector(n, x);
  return abs(load<f64>(x)) < 1.5e-241 ? 0 : tau;
}

/** Makes the reflector of rows `from` to `to` of a column, writes it out in v with its leading 1, and returns τ. */
export function reflectColumn(from: usize, to: usize, column: usize, v: usize): f64 {
  const tau = reductionReflector(to - from, column + F64 * from);
  Element.put(v, from, 1);
  for (let i = from + 1; i < to; i++) Element.put(v, i, Element.at(column, i));
  return tau;
}
