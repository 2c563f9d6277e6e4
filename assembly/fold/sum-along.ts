import { Barrier } from '../common/barrier';
import { Lanes } from '../common/lanes';
import { Read } from './read';
import { Compensated, Deviations, Products, Sum, Term } from './terms';

/** How many additions an accumulator takes before it joins the compensated total. This bounds the error for any n. */
const LEAF_ROUNDS: usize = 8;

class Line {
  @inline static root<K, T, A>(
    dense: bool,
    second: bool,
    x: usize,
    stepX: usize,
    y: usize,
    stepY: usize,
    center: v128,
    scale: v128,
  ): v128 {
    const other = Term.is<K, Products>() ? Read.either<T, A>(dense, second, y, stepY) : center;
    return Term.root<K, A>(Read.either<T, A>(dense, second, x, stepX), other, scale);
  }

  /**
   * Reads the line's four quarters side by side. The processor's prefetcher stops at every page boundary, and four
   * streams keep more loads in flight than one.
   */
  @inline static sum<K, T, A>(
    dense: bool,
    n: usize,
    x: usize,
    stepX: usize,
    y: usize,
    stepY: usize,
    factor: f64,
    state: usize,
    plane: usize,
  ): f64 {
    const lanes = Lanes.count<A>();
    const zero = f64x2.splat(0);
    const center = Term.is<K, Deviations>() ? Lanes.broadcast<f64>(y) : zero;
    const scale = f64x2.splat(factor);
    let total = zero;
    let error = zero;
    let extra = zero;
    let rounds: usize = Term.is<K, Compensated>() ? 0 : n / (8 * lanes);
    const quarterX = rounds * 2 * lanes * stepX;
    const quarterY = rounds * 2 * lanes * stepY;
    n -= rounds * 8 * lanes;
    while (rounds > 0) {
      let s0 = zero;
      let s1 = zero;
      let s2 = zero;
      let s3 = zero;
      const stop = rounds - min(rounds, LEAF_ROUNDS);
      do {
        const a0 = Line.root<K, T, A>(dense, false, x, stepX, y, stepY, center, scale);
        const b0 = Line.root<K, T, A>(dense, true, x, stepX, y, stepY, center, scale);
        s0 = v128.add<A>(s0, Term.pair<K, A>(a0, b0));
        let atX = x + quarterX;
        let atY = y + quarterY;
        const a1 = Line.root<K, T, A>(dense, false, atX, stepX, atY, stepY, center, scale);
        const b1 = Line.root<K, T, A>(dense, true, atX, stepX, atY, stepY, center, scale);
        s1 = v128.add<A>(s1, Term.pair<K, A>(a1, b1));
        if (Term.is<K, Deviations>()) extra = f64x2.add(extra, Sum.ofFour<A>(a0, b0, a1, b1));
        if (Term.is<K, Products>()) Barrier.compute(x, s0, s1, s0, s1);
        atX += quarterX;
        atY += quarterY;
        const a2 = Line.root<K, T, A>(dense, false, atX, stepX, atY, stepY, center, scale);
        const b2 = Line.root<K, T, A>(dense, true, atX, stepX, atY, stepY, center, scale);
        s2 = v128.add<A>(s2, Term.pair<K, A>(a2, b2));
        atX += quarterX;
        atY += quarterY;
        const a3 = Line.root<K, T, A>(dense, false, atX, stepX, atY, stepY, center, scale);
        const b3 = Line.root<K, T, A>(dense, true, atX, stepX, atY, stepY, center, scale);
        s3 = v128.add<A>(s3, Term.pair<K, A>(a3, b3));
        if (Term.is<K, Deviations>()) extra = f64x2.add(extra, Sum.ofFour<A>(a2, b2, a3, b3));
        x += 2 * lanes * stepX;
        y += 2 * lanes * stepY;
      } while (--rounds > stop);
      const leaf = Sum.widen<A>(Sum.ofFour<A>(s0, s1, s2, s3));
      const next = f64x2.add(total, leaf);
      error = f64x2.add(error, Sum.error(total, leaf, next));
      total = next;
    }
    x += 3 * quarterX;
    y += 3 * quarterY;

    let rest = zero;
    while (n > 0) {
      let root: v128;
      let taken = lanes;
      if (n >= lanes) {
        root = Line.root<K, T, A>(dense, false, x, stepX, y, stepY, center, scale);
      } else {
        const other = Term.is<K, Products>() ? Read.first<T, A>(y) : f64x2.replace_lane(center, 1, 0);
        root = Term.root<K, A>(Read.first<T, A>(x), other, scale);
        taken = 1;
      }
      const next = v128.add<A>(rest, Term.of<K, A>(root));
      if (Term.is<K, Compensated>()) error = f64x2.add(error, Sum.error(rest, root, next));
      if (Term.is<K, Deviations>()) extra = f64x2.add(extra, root);
      rest = next;
      n -= taken;
      x += taken * stepX;
      y += taken * stepY;
    }
    return Line.finish(total, Sum.widen<A>(rest), error, extra, state, plane);
  }

  @inline static finish(total: v128, rest: v128, error: v128, extra: v128, state: usize, plane: usize): f64 {
    const lanes = f64x2.add(total, rest);
    const swapped = Sum.swapHalves(lanes);
    const both = f64x2.add(lanes, swapped);
    const value = f64x2.extract_lane(both, 0);
    const lost =
      Lanes.sum<f64>(f64x2.add(error, Sum.error(total, rest, lanes))) +
      f64x2.extract_lane(Sum.error(lanes, swapped, both), 0);
    if (state !== 0) {
      store<f64>(state, value);
      store<f64>(state + plane, lost);
      store<f64>(state + 2 * plane, Lanes.sum<f64>(extra));
    }
    return F64.isFinite(lost) ? value + lost : value;
  }
}

/**
 * The sum of kind K over n elements of type T, whose leaves are added in type A. `y` is the second operand of
 * Products, and the address of the f64 center of Deviations. Unless `state` is 0, it also gets the result's parts.
 */
export function sumAlong<K, T, A>(
  n: usize,
  x: usize,
  stepX: usize,
  y: usize,
  stepY: usize,
  scale: f64,
  state: usize,
  plane: usize,
): f64 {
  const size = sizeof<T>();
  if (stepX === size && (!Term.is<K, Products>() || stepY === size)) {
    return Line.sum<K, T, A>(true, n, x, size, y, size, scale, state, plane);
  }
  return Line.sum<K, T, A>(false, n, x, stepX, y, stepY, scale, state, plane);
}
