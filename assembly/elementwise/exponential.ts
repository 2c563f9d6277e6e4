// eˣ = 2ᵏ·eʳ, with k = round(x / ln 2) and |r| ≤ ln 2 / 2.
import {
  BY_FACTORIAL_3,
  BY_FACTORIAL_4,
  BY_FACTORIAL_5,
  BY_FACTORIAL_6,
  BY_FACTORIAL_7,
  BY_FACTORIAL_8,
  BY_FACTORIAL_9,
  BY_FACTORIAL_10,
  BY_FACTORIAL_11,
  BY_FACTORIAL_12,
  BY_FACTORIAL_13,
  BY_FACTORIAL_14,
  HALF,
  kept,
  LN2_HIGH,
  LN2_LOW,
  ONE,
  QUARTER,
  SIGN_BIT,
  TWO,
} from './constants';
import { V } from './vector';

const LOG2_E: v128 = kept(Math.LOG2E);
const MINUS_LN2_HIGH: v128 = f64x2.neg(LN2_HIGH);
const MINUS_LN2_LOW: v128 = f64x2.neg(LN2_LOW);

/** Beyond ± this, eˣ has overflowed or underflowed. */
export const EXP_RANGE: v128 = kept(750);
const MINUS_EXP_RANGE: v128 = kept(-750);

export class Exponential {
  @inline static octaves(x: v128): v128 {
    return f64x2.nearest(f64x2.mul(x, LOG2_E));
  }

  /** scale·eʳ + shift for r = x + low − k·ln 2, with the leading terms added without error. `scale` is a power of 2. */
  @inline static reduced(x: v128, low: v128, k: v128, scale: v128, shift: v128): v128 {
    const rHigh = V.madd(k, MINUS_LN2_HIGH, x);
    const rLow = V.madd(k, MINUS_LN2_LOW, low);
    const r = f64x2.add(rHigh, rLow);
    const late = V.followedBy(
      r,
      V.terms(r, BY_FACTORIAL_7, BY_FACTORIAL_8, BY_FACTORIAL_9, BY_FACTORIAL_10),
      V.terms(r, BY_FACTORIAL_11, BY_FACTORIAL_12, BY_FACTORIAL_13, BY_FACTORIAL_14),
    );
    const series = V.madd(
      r,
      V.followedBy(r, V.terms(r, BY_FACTORIAL_3, BY_FACTORIAL_4, BY_FACTORIAL_5, BY_FACTORIAL_6), late),
      HALF,
    );
    const tail = V.madd(f64x2.mul(r, r), series, rLow);
    const constant = f64x2.add(scale, shift);
    const linear = f64x2.mul(scale, rHigh);
    const head = f64x2.add(constant, linear);
    return f64x2.add(head, V.madd(scale, tail, V.roundoff(head, constant, linear)));
  }

  /** e^(x + low), for a small `low`. */
  @inline static ofSum(x: v128, low: v128): v128 {
    // pmin and pmax keep a NaN in their first argument.
    const clamped = f64x2.pmax(f64x2.pmin(x, EXP_RANGE), MINUS_EXP_RANGE);
    const k = Exponential.octaves(clamped);
    const mantissa = Exponential.reduced(clamped, low, k, ONE, SIGN_BIT);
    // Two factors reach the subnormals and infinity, which one power of 2 cannot.
    const half = f64x2.floor(f64x2.mul(k, HALF));
    return f64x2.mul(f64x2.mul(mantissa, V.twoToThe(half)), V.twoToThe(f64x2.sub(k, half)));
  }

  /** (eˣ − 1) / 4, which stays finite for as long as sinh and cosh do. */
  @inline static quarter(x: v128): v128 {
    const clamped = f64x2.pmax(f64x2.pmin(x, V.of(710.6)), V.of(-40));
    const k = Exponential.octaves(clamped);
    return Exponential.reduced(clamped, SIGN_BIT, k, V.twoToThe(f64x2.sub(k, TWO)), V.of(-0.25));
  }

  @inline static exp(x: v128): v128 {
    return Exponential.ofSum(x, SIGN_BIT);
  }

  @inline static expm1(x: v128): v128 {
    return V.unlessTiny(x, V.times(Exponential.quarter(x), 4));
  }

  /** sinh x = (t + t / (t + 1)) / 2, with t = eˣ − 1. */
  @inline static sinh(x: v128): v128 {
    const q = Exponential.quarter(f64x2.abs(x));
    const size = f64x2.add(f64x2.add(q, q), f64x2.mul(f64x2.div(q, f64x2.add(q, QUARTER)), HALF));
    return V.unlessTiny(x, V.timesSignOf(size, x));
  }

  /** cosh x = 1 + t² / (2(t + 1)), with t = eˣ − 1. */
  @inline static cosh(x: v128): v128 {
    const q = Exponential.quarter(f64x2.abs(x));
    return V.madd(f64x2.add(q, q), f64x2.div(q, f64x2.add(q, QUARTER)), ONE);
  }

  /** tanh x = t / (t + 2), with t = e²ˣ − 1. */
  @inline static tanh(x: v128): v128 {
    const q = Exponential.quarter(f64x2.mul(f64x2.pmin(f64x2.abs(x), V.of(20)), TWO));
    return V.unlessTiny(x, V.timesSignOf(f64x2.div(q, f64x2.add(q, HALF)), x));
  }
}
