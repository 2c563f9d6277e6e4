import { Lanes } from '../common/lanes';

/** Adding it to a small integer leaves that integer in the low bits. */
export const INTEGER_BITS: f64 = 6755399441055744;

/** Below this, an odd function with slope 1 at 0 rounds to its argument. */
const TINY: f64 = 5e-17;

/** Shorthand over pairs of doubles. */
export class V {
  @inline static of(value: f64): v128 {
    return f64x2.splat(value);
  }

  @inline static plus(v: v128, value: f64): v128 {
    return f64x2.add(v, V.of(value));
  }

  @inline static times(v: v128, value: f64): v128 {
    return f64x2.mul(v, V.of(value));
  }

  /** a·b + c */
  @inline static madd(a: v128, b: v128, c: v128): v128 {
    return Lanes.madd<f64>(a, b, c);
  }

  @inline static pick(mask: v128, ifSet: v128, ifClear: v128): v128 {
    return v128.bitselect(ifSet, ifClear, mask);
  }

  /** min(v, most), which keeps a NaN. */
  @inline static atMost(v: v128, most: f64): v128 {
    return f64x2.pmin(v, V.of(most));
  }

  @inline static atLeast(v: v128, least: f64): v128 {
    return f64x2.pmax(v, V.of(least));
  }

  /** v, negated where the sign bit of `sign` is set. */
  @inline static timesSignOf(v: v128, sign: v128): v128 {
    return v128.xor(v, v128.and(sign, i64x2.splat(i64.MIN_VALUE)));
  }

  /** v cut to its first `bits` significant bits, so that its product with another short number is exact. */
  @inline static leading(v: v128, bits: i64): v128 {
    return v128.and(v, i64x2.splat((-1 as i64) << (53 - bits)));
  }

  /** What `sum` = a + b lost to rounding, given that a is 0 or at least as large as b. */
  @inline static roundoff(sum: v128, a: v128, b: v128): v128 {
    return f64x2.add(f64x2.sub(a, sum), b);
  }

  /** 2ᵏ for an integer k in [−1022, 1023]. */
  @inline static twoToThe(k: v128): v128 {
    return i64x2.shl(V.plus(k, INTEGER_BITS + 1023), 52);
  }

  @inline static isPositiveFinite(v: v128): v128 {
    return v128.and(f64x2.gt(v, V.of(0)), f64x2.lt(v, V.of(Infinity)));
  }

  /** x where it is tiny, which keeps subnormals and the sign of zero; else `result`. */
  @inline static unlessTiny(x: v128, result: v128): v128 {
    return V.pick(f64x2.lt(f64x2.abs(x), V.of(TINY)), x, result);
  }

  /** 1/d0 + z/d1 + z²/d2 + z³/d3, in two independent halves. */
  @inline static terms(z: v128, d0: f64, d1: f64, d2: f64, d3: f64): v128 {
    const low = V.madd(z, V.of(1 / d1), V.of(1 / d0));
    return V.madd(f64x2.mul(z, z), V.madd(z, V.of(1 / d3), V.of(1 / d2)), low);
  }

  /** first + z⁴·rest, which chains `terms`. */
  @inline static followedBy(z: v128, first: v128, rest: v128): v128 {
    const square = f64x2.mul(z, z);
    return V.madd(f64x2.mul(square, square), rest, first);
  }

  /** 1/d + z/(d + 2) + z²/(d + 4) + … to 12 terms: a stretch of the series of atanh, or for negative z of atan. */
  @inline static oddSeries(z: v128, d: f64): v128 {
    const rest = V.followedBy(z, V.terms(z, d + 8, d + 10, d + 12, d + 14), V.terms(z, d + 16, d + 18, d + 20, d + 22));
    return V.followedBy(z, V.terms(z, d, d + 2, d + 4, d + 6), rest);
  }
}
