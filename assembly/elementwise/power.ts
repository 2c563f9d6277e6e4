import { BY_3, BY_21, BY_23, BY_25, BY_27, HALF, LN2_HIGH, LN2_LOW, ONE, TWO } from './constants';
import { EXP_RANGE, Exponential } from './exponential';
import { Logarithm } from './logarithm';
import { V } from './vector';

export class Power {
  /** aʸ = e^(y·ln a) for a ≥ 0. The exponent may reach 750, so ln a is carried in two parts, to about 64 bits. */
  @inline static ofMagnitude(a: v128, y: v128): v128 {
    // s = f / (2 + f) = sHigh + sLow, where sHigh is short enough for its cube to be exact.
    const f = Logarithm.fraction(a);
    const inverse = f64x2.div(ONE, f64x2.add(f, TWO));
    const sHigh = V.leading(f64x2.mul(f, inverse), 17);
    const twiceS = f64x2.add(sHigh, sHigh);
    const fHigh = V.leading(f, 36);
    const residual = f64x2.sub(f64x2.sub(f, twiceS), f64x2.mul(sHigh, fHigh));
    const sLow = f64x2.mul(f64x2.sub(residual, f64x2.mul(sHigh, f64x2.sub(f, fHigh))), inverse);
    const s = f64x2.add(sHigh, sLow);
    const z = f64x2.mul(s, s);

    // atanh s = sHigh + third + rest
    const square = f64x2.mul(sHigh, sHigh);
    const cube = f64x2.mul(square, sHigh);
    const third = f64x2.mul(cube, BY_3);
    const twoThirds = f64x2.add(third, third);
    const cubeLow = V.madd(sLow, V.madd(s, sHigh, f64x2.add(z, square)), f64x2.sub(f64x2.sub(cube, twoThirds), third));
    const fifth = f64x2.mul(f64x2.mul(z, z), s);
    const rest = V.madd(fifth, V.oddSeries(z, V.terms(z, BY_21, BY_23, BY_25, BY_27)), V.madd(cubeLow, BY_3, sLow));

    // ln a = k·ln 2 + 2·atanh s = lnHigh + lnLow
    const k = Logarithm.exponent(a);
    const whole = f64x2.mul(k, LN2_HIGH);
    const partial = f64x2.add(whole, twiceS);
    const head = f64x2.add(partial, twoThirds);
    const lost = f64x2.add(V.roundoff(partial, whole, twiceS), V.roundoff(head, partial, twoThirds));
    const low = V.madd(rest, TWO, V.madd(k, LN2_LOW, lost));
    const ln = f64x2.add(head, low);
    const lnHigh = V.leading(ln, 26);
    const lnLow = f64x2.add(f64x2.sub(head, lnHigh), low);

    const estimate = f64x2.mul(y, Logarithm.withLimits(a, ln));
    const inRange = f64x2.lt(f64x2.abs(estimate), EXP_RANGE);
    const yHigh = V.leading(y, 26);
    const productLow = V.madd(f64x2.sub(y, yHigh), lnHigh, f64x2.mul(y, lnLow));
    return Exponential.ofSum(V.pick(inRange, f64x2.mul(yHigh, lnHigh), estimate), v128.and(inRange, productLow));
  }

  /** xʸ, with the special cases of C's pow. */
  @inline static pow(x: v128, y: v128): v128 {
    const a = f64x2.abs(x);
    const isInteger = f64x2.eq(f64x2.trunc(y), y);
    const half = f64x2.mul(y, HALF);
    const isOdd = v128.and(isInteger, f64x2.ne(f64x2.trunc(half), half));
    const isOne = v128.or(f64x2.eq(y, V.of(0)), v128.or(f64x2.eq(x, ONE), v128.and(f64x2.eq(a, ONE), isInteger)));
    const signed = V.timesSignOf(V.pick(isOne, ONE, Power.ofMagnitude(a, y)), v128.and(x, isOdd));
    return V.pick(v128.andnot(V.isPositiveFinite(f64x2.neg(x)), isInteger), V.of(NaN), signed);
  }

  /** ∛x = r(1 + 3d/r)^⅓ ≈ r + d − d²/r, from a guess r whose square is exact. */
  @inline static cbrt(x: v128): v128 {
    const a = f64x2.abs(x);
    const root = V.leading(Exponential.exp(f64x2.mul(Logarithm.log(a), BY_3)), 26);
    const step = f64x2.mul(f64x2.sub(f64x2.div(a, f64x2.mul(root, root)), root), BY_3);
    const size = f64x2.add(root, f64x2.sub(step, f64x2.div(f64x2.mul(step, step), root)));
    return V.pick(V.isPositiveFinite(a), V.timesSignOf(size, x), x);
  }
}
