// eˣ = 2ᵏ·eʳ, with k = round(x / ln 2) and |r| ≤ ln 2 / 2.
import { V } from './vector';

/** ln 2 in two parts. The first has 32 bits, so that its product with any exponent is exact. */
export const LN2_HIGH: f64 = 0.6931471803691238;
export const LN2_LOW: f64 = 1.9082149292705877e-10;

/** Beyond ± this, eˣ has overflowed or underflowed. */
export const EXP_RANGE: f64 = 750;

export class Exponential {
  @inline static octaves(x: v128): v128 {
    return f64x2.nearest(V.times(x, Math.LOG2E));
  }

  /** scale·eʳ + shift for r = x + low − k·ln 2, with the leading terms added without error. `scale` is a power of 2. */
  @inline static reduced(x: v128, low: v128, k: v128, scale: v128, shift: v128): v128 {
    const rHigh = V.madd(k, V.of(-LN2_HIGH), x);
    const rLow = V.madd(k, V.of(-LN2_LOW), low);
    const r = f64x2.add(rHigh, rLow);
    const late = V.followedBy(
      r,
      V.terms(r, 5040, 40320, 362880, 3628800),
      V.terms(r, 39916800, 479001600, 6227020800, 87178291200),
    );
    const series = V.madd(r, V.followedBy(r, V.terms(r, 6, 24, 120, 720), late), V.of(0.5));
    const tail = V.madd(f64x2.mul(r, r), series, rLow);
    const constant = f64x2.add(scale, shift);
    const linear = f64x2.mul(scale, rHigh);
    const head = f64x2.add(constant, linear);
    return f64x2.add(head, V.madd(scale, tail, V.roundoff(head, constant, linear)));
  }

  /** e^(x + low), for a small `low`. */
  @inline static ofSum(x: v128, low: v128): v128 {
    const clamped = V.atLeast(V.atMost(x, EXP_RANGE), -EXP_RANGE);
    const k = Exponential.octaves(clamped);
    const mantissa = Exponential.reduced(clamped, low, k, V.of(1), V.of(-0.0));
    // Two factors reach the subnormals and infinity, which one power of 2 cannot.
    const half = f64x2.floor(V.times(k, 0.5));
    return f64x2.mul(f64x2.mul(mantissa, V.twoToThe(half)), V.twoToThe(f64x2.sub(k, half)));
  }

  /** (eˣ − 1) / 4, which stays finite for as long as sinh and cosh do. */
  @inline static quarter(x: v128): v128 {
    const clamped = V.atLeast(V.atMost(x, 710.6), -40);
    const k = Exponential.octaves(clamped);
    return Exponential.reduced(clamped, V.of(-0.0), k, V.twoToThe(V.plus(k, -2)), V.of(-0.25));
  }

  @inline static exp(x: v128): v128 {
    return Exponential.ofSum(x, V.of(-0.0));
  }

  @inline static expm1(x: v128): v128 {
    return V.unlessTiny(x, V.times(Exponential.quarter(x), 4));
  }

  /** sinh x = (t + t / (t + 1)) / 2, with t = eˣ − 1. */
  @inline static sinh(x: v128): v128 {
    const q = Exponential.quarter(f64x2.abs(x));
    const size = f64x2.add(f64x2.add(q, q), V.times(f64x2.div(q, V.plus(q, 0.25)), 0.5));
    return V.unlessTiny(x, V.timesSignOf(size, x));
  }

  /** cosh x = 1 + t² / (2(t + 1)), with t = eˣ − 1. */
  @inline static cosh(x: v128): v128 {
    const q = Exponential.quarter(f64x2.abs(x));
    return V.madd(f64x2.add(q, q), f64x2.div(q, V.plus(q, 0.25)), V.of(1));
  }

  /** tanh x = t / (t + 2), with t = e²ˣ − 1. */
  @inline static tanh(x: v128): v128 {
    const q = Exponential.quarter(V.times(V.atMost(f64x2.abs(x), 20), 2));
    return V.unlessTiny(x, V.timesSignOf(f64x2.div(q, V.plus(q, 0.5)), x));
  }
}
