// The inverse circular functions, all as the angle of a point in the first quadrant.
import { V } from './vector';

const TAN_EIGHTH_PI: f64 = Math.SQRT2 - 1;

/** What Math.PI / 2 lacks of π/2. */
const HALF_PI_LOW: f64 = 6.123233995736766e-17;

export class Angle {
  /** atan(rise / run) for rise, run ≥ 0, as 0, π/4 or π/2 plus atan t with |t| ≤ tan(π/8). */
  @inline static of(rise: v128, run: v128): v128 {
    const pastLow = f64x2.gt(rise, V.times(run, TAN_EIGHTH_PI));
    const pastHigh = f64x2.gt(V.times(rise, TAN_EIGHTH_PI), run);
    const top = f64x2.sub(v128.andnot(rise, pastHigh), v128.and(run, pastLow));
    const t = f64x2.div(top, f64x2.add(v128.andnot(run, pastHigh), v128.and(rise, pastLow)));
    const rightAngles = f64x2.add(v128.and(pastLow, V.of(0.5)), v128.and(pastHigh, V.of(0.5)));
    const z = f64x2.neg(f64x2.mul(t, t));
    const late = V.followedBy(z, V.terms(z, 11, 13, 15, 17), V.oddSeries(z, 19));
    const series = V.followedBy(z, V.terms(z, 3, 5, 7, 9), late);
    const tail = V.madd(f64x2.mul(t, z), series, V.times(rightAngles, HALF_PI_LOW));
    return V.madd(rightAngles, V.of(Math.PI / 2), f64x2.add(t, tail));
  }

  @inline static atan(x: v128): v128 {
    return V.timesSignOf(Angle.of(f64x2.abs(x), V.of(1)), x);
  }

  @inline static asin(x: v128): v128 {
    const a = f64x2.abs(x);
    // 1 − a² cancels near 1, and (1 − a)(1 + a) rounds three times near 0.
    const nearOne = f64x2.mul(f64x2.sub(V.of(1), a), V.plus(a, 1));
    const square = V.pick(f64x2.gt(a, V.of(0.5)), nearOne, V.madd(f64x2.neg(a), a, V.of(1)));
    return V.timesSignOf(Angle.of(a, f64x2.sqrt(square)), x);
  }

  /** acos x = 2·atan √((1 − x) / (1 + x)) */
  @inline static acos(x: v128): v128 {
    return V.times(Angle.of(f64x2.sqrt(f64x2.div(f64x2.sub(V.of(1), x), V.plus(x, 1))), V.of(1)), 2);
  }
}
