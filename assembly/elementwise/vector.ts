import { Lanes } from '../common/lanes';
import {
  BY_5,
  BY_7,
  BY_9,
  BY_11,
  BY_13,
  BY_15,
  BY_17,
  BY_19,
  EXPONENT_BITS,
  INFINITY,
  kept,
  SIGN_BIT,
} from './constants';

/** Below this, an odd function with slope 1 at 0 rounds to its argument. */
const TINY: v128 = kept(5e-17);

/** Shorthand over pairs of doubles. */
export class V {
  /** For a constant that is seldom needed; see constants.ts for the others. */
  @inline static of(value: f64): v128 {
    return f64x2.splat(value);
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

  /** v, negated where the sign bit of `sign` is set. */
  @inline static timesSignOf(v: v128, sign: v128): v128 {
    return v128.xor(v, v128.and(sign, SIGN_BIT));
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
    return i64x2.shl(f64x2.add(k, EXPONENT_BITS), 52);
  }

  @inline static isPositiveFinite(v: v128): v128 {
    return v128.and(f64x2.gt(v, V.of(0)), f64x2.lt(v, INFINITY));
  }

  /** x where it is tiny, which keeps subnormals and the sign of zero; else `result`. */
  @inline static unlessTiny(x: v128, result: v128): v128 {
    return V.pick(f64x2.lt(f64x2.abs(x), TINY), x, result);
  }

  /** c0 + c1·z + c2·z² + c3·z³, in two independent halves. */
  @inline static terms(z: v128, c0: v128, c1: v128, c2: v128, c3: v128): v128 {
    return V.madd(f64x2.mul(z, z), V.madd(z, c3, c2), V.madd(z, c1, c0));
  }

  /** first + z⁴·rest, which chains `terms`. */
  @inline static followedBy(z: v128, first: v128, rest: v128): v128 {
    const square = f64x2.mul(z, z);
    return V.madd(f64x2.mul(square, square), rest, first);
  }

  /** 1/5 + z/7 + z²/9 + z³/11 + z⁴/13 + … + z⁷/19 + z⁸·rest, from the series of atanh and of atan. */
  @inline static oddSeries(z: v128, rest: v128): v128 {
    const late = V.followedBy(z, V.terms(z, BY_13, BY_15, BY_17, BY_19), rest);
    return V.followedBy(z, V.terms(z, BY_5, BY_7, BY_9, BY_11), late);
  }
}
