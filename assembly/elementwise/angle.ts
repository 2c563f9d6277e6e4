// The inverse circular functions, all as the angle of a point in the first quadrant.
import {
  BY_3,
  BY_21,
  BY_23,
  BY_25,
  BY_27,
  BY_29,
  BY_31,
  BY_33,
  BY_35,
  BY_37,
  BY_39,
  BY_41,
  BY_43,
  HALF,
  kept,
  ONE,
  TWO,
} from './constants';
import { V } from './vector';

const TAN_EIGHTH_PI: v128 = kept(Math.SQRT2 - 1);
const HALF_PI: v128 = kept(Math.PI / 2);

/** What Math.PI / 2 lacks of π/2. */
const HALF_PI_LOW: v128 = kept(6.123233995736766e-17);

export class Angle {
  /** atan(rise / run) for rise, run ≥ 0, as 0, π/4 or π/2 plus atan t with |t| ≤ tan(π/8). */
  @inline static of(rise: v128, run: v128): v128 {
    const pastLow = f64x2.gt(rise, f64x2.mul(run, TAN_EIGHTH_PI));
    const pastHigh = f64x2.gt(f64x2.mul(rise, TAN_EIGHTH_PI), run);
    const top = f64x2.sub(v128.andnot(rise, pastHigh), v128.and(run, pastLow));
    const t = f64x2.div(top, f64x2.add(v128.andnot(run, pastHigh), v128.and(rise, pastLow)));
    const rightAngles = f64x2.add(v128.and(pastLow, HALF), v128.and(pastHigh, HALF));
    const z = f64x2.neg(f64x2.mul(t, t));
    const last = V.followedBy(z, V.terms(z, BY_29, BY_31, BY_33, BY_35), V.terms(z, BY_37, BY_39, BY_41, BY_43));
    const series = V.madd(z, V.oddSeries(z, V.followedBy(z, V.terms(z, BY_21, BY_23, BY_25, BY_27), last)), BY_3);
    const tail = V.madd(f64x2.mul(t, z), series, f64x2.mul(rightAngles, HALF_PI_LOW));
    return V.madd(rightAngles, HALF_PI, f64x2.add(t, tail));
  }

  @inline static atan(x: v128): v128 {
    return V.timesSignOf(Angle.of(f64x2.abs(x), ONE), x);
  }

  @inline static asin(x: v128): v128 {
    const a = f64x2.abs(x);
    // 1 − a² cancels near 1, and (1 − a)(1 + a) rounds three times near 0.
    const nearOne = f64x2.mul(f64x2.sub(ONE, a), f64x2.add(a, ONE));
    const square = V.pick(f64x2.gt(a, HALF), nearOne, V.madd(f64x2.neg(a), a, ONE));
    return V.timesSignOf(Angle.of(a, f64x2.sqrt(square)), x);
  }

  /** acos x = 2·atan √((1 − x) / (1 + x)) */
  @inline static acos(x: v128): v128 {
    return f64x2.mul(Angle.of(f64x2.sqrt(f64x2.div(f64x2.sub(ONE, x), f64x2.add(x, ONE))), ONE), TWO);
  }
}
