// |x| = k·π/2 + r with |r| ≤ π/4; k mod 4 then picks ± sin r or ± cos r.
import { farHigh, farLow, farQuadrant, reduceFar } from './far-reduction';
import { INTEGER_BITS, V } from './vector';

/** π/2 in four parts. The first three have 33 bits, so that their products with k are exact up to NEAR. */
const HALF_PI_1: f64 = 1.5707963267341256;
const HALF_PI_2: f64 = 6.077100506303966e-11;
const HALF_PI_3: f64 = 2.0222662487111665e-21;
const HALF_PI_4: f64 = 8.4784276603689e-32;
const NEAR: f64 = 1048576;

const SINE = 0;
const COSINE = 1;
const TANGENT = 2;

export class Circular {
  /** sin(r + low) */
  @inline static sine(r: v128, low: v128): v128 {
    const z = f64x2.mul(r, r);
    const late = V.terms(z, -39916800, 6227020800, -1307674368000, 355687428096000);
    const series = V.followedBy(z, V.terms(z, -6, 120, -5040, 362880), late);
    return f64x2.add(r, V.madd(z, V.madd(r, series, V.times(low, -0.5)), low));
  }

  /** cos(r + low) */
  @inline static cosine(r: v128, low: v128): v128 {
    const z = f64x2.mul(r, r);
    const late = V.terms(z, 479001600, -87178291200, 20922789888000, -6402373705728000);
    const series = V.followedBy(z, V.terms(z, 24, -720, 40320, -3628800), late);
    const drop = V.times(z, -0.5);
    const head = V.plus(drop, 1);
    const tail = V.madd(f64x2.mul(z, z), series, f64x2.sub(V.roundoff(head, V.of(1), drop), f64x2.mul(r, low)));
    return f64x2.add(head, tail);
  }

  @inline static evaluate(x: v128, which: i32): v128 {
    const a = f64x2.abs(x);
    let quadrant = V.plus(V.times(a, 2 / Math.PI), INTEGER_BITS);
    const k = V.plus(quadrant, -INTEGER_BITS);
    const first = V.madd(k, V.of(-HALF_PI_1), a);
    const secondPart = V.times(k, -HALF_PI_2);
    const second = f64x2.add(first, secondPart);
    const thirdPart = V.times(k, -HALF_PI_3);
    let r = f64x2.add(second, thirdPart);
    const lost = f64x2.add(V.roundoff(second, first, secondPart), V.roundoff(r, second, thirdPart));
    let low = V.madd(k, V.of(-HALF_PI_4), lost);

    const isFar = f64x2.gt(a, V.of(NEAR));
    if (v128.any_true(isFar)) {
      reduceFar(f64x2.extract_lane(a, 0), f64x2.extract_lane(a, 1));
      quadrant = V.pick(isFar, farQuadrant, quadrant);
      r = V.pick(isFar, farHigh, r);
      low = V.pick(isFar, farLow, low);
    }

    if (which === COSINE) quadrant = i64x2.add(quadrant, i64x2.splat(1));
    const isOdd = i64x2.neg(v128.and(quadrant, i64x2.splat(1)));
    const sine = Circular.sine(r, low);
    const cosine = Circular.cosine(r, low);
    const along = V.pick(isOdd, cosine, sine);
    if (which === TANGENT) return V.timesSignOf(f64x2.div(along, V.pick(isOdd, f64x2.neg(sine), cosine)), x);
    const signed = V.timesSignOf(along, i64x2.shl(quadrant, 62));
    return which === SINE ? V.timesSignOf(signed, x) : signed;
  }

  @inline static sin(x: v128): v128 {
    return Circular.evaluate(x, SINE);
  }

  @inline static cos(x: v128): v128 {
    return Circular.evaluate(x, COSINE);
  }

  @inline static tan(x: v128): v128 {
    return Circular.evaluate(x, TANGENT);
  }
}
