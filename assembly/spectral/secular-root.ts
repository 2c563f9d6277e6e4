import { Lanes } from '../common/lanes';
import { Poles } from './poles';

/** Interpolation needs about five steps. After this many, bisection takes over, and ends within 64 more. */
const INTERPOLATION_STEPS = 40;

/** The second result of `sumTerms`. */
let termsSlope: f64 = 0;

/** Σ zᵢ²/(pᵢ − λ) over `from` ≤ i < `to` at λ = p(origin) + offset. Leaves its derivative in `termsSlope`. */
function sumTerms(d: usize, z: usize, from: i32, to: i32, origin: f64, offset: f64, squared: bool): f64 {
  const origins = f64x2.splat(origin);
  const offsets = f64x2.splat(offset);
  let sums = f64x2.splat(0);
  let slopes = f64x2.splat(0);
  let i = from;
  for (; i + 1 < to; i += 2) {
    const weights = Poles.pairAt(z, i);
    const ratios = f64x2.div(weights, f64x2.sub(Poles.gaps(Poles.pairAt(d, i), origins, squared), offsets));
    sums = Lanes.madd<f64>(ratios, weights, sums);
    slopes = Lanes.madd<f64>(ratios, ratios, slopes);
  }
  const weight = i < to ? Poles.at(z, i) : 0;
  const ratio = i < to ? weight / (Poles.gap(Poles.at(d, i), origin, squared) - offset) : 0;
  termsSlope = Lanes.sum<f64>(slopes) + ratio * ratio;
  return Lanes.sum<f64>(sums) + ratio * weight;
}

/** The root of c − near/x + far/(gap − x) between 0 and `gap`, or else the one on the other side of 0. */
function modelRoot(c: f64, near: f64, far: f64, gap: f64, between: bool): f64 {
  const linear = c * gap + near + far;
  const skew = c * gap - near + far;
  const radical = sqrt(skew * skew + 4 * near * far);
  const signed = between ? radical : -radical;
  return linear * signed > 0 ? (2 * near * gap) / (linear + signed) : (linear - signed) / (2 * c);
}

/** The double that is halfway in order between two positive ones. */
function middleInOrder(low: f64, high: f64): f64 {
  return reinterpret<f64>((reinterpret<u64>(low) + reinterpret<u64>(high)) >> 1);
}

/**
 * Finds root j of 1 + Σ zᵢ²/(pᵢ − λ), for `count` increasing poles and no zero weight, and stores the d of its origin
 * and its offset. Each step solves a model with two poles, inside a bracket that always shrinks.
 */
export function secularRoot(
  count: i32,
  d: usize,
  z: usize,
  squared: bool,
  j: i32,
  origins: usize,
  offsets: usize,
): void {
  const isLast = j === count - 1;
  let home = j;
  let other = j + 1;
  // The bracket holds distances from the origin; `side` is the sign of the offset.
  let side: f64 = 1;
  let low: f64 = 0;
  let high: f64 = 0;
  let offset: f64 = 0;
  if (isLast) {
    other = j - 1;
    for (let i = 0; i < count; i++) offset += Poles.at(z, i) * Poles.at(z, i);
    high = 2 * offset;
  } else {
    high = Poles.gap(Poles.at(d, other), Poles.at(d, home), squared);
    offset = high / 2;
    if (1 + sumTerms(d, z, 0, count, Poles.at(d, home), offset, squared) < 0) {
      home = j + 1;
      other = j;
      side = -1;
      offset = -offset;
    }
  }

  const origin = Poles.at(d, home);
  const weight = Poles.at(z, home) * Poles.at(z, home);
  let previous: f64 = 0;
  // Poles behind the origin are modelled as part of it, or, when that makes slow progress, as part of the other.
  let mergesBehind = false;
  for (let step = 0; count > 1; step++) {
    const below = sumTerms(d, z, 0, home, origin, offset, squared);
    const belowSlope = termsSlope;
    const above = sumTerms(d, z, home + 1, count, origin, offset, squared);
    const aboveSlope = termsSlope;
    const own = weight / offset;
    const value = 1 + below + above - own;
    if (abs(value) <= 2 * f64.EPSILON * (1 + above - below + abs(own))) break;
    if (value * side > 0) high = abs(offset);
    else low = abs(offset);

    if (value * previous > 0 && abs(value) > abs(previous) / 10) mergesBehind = !mergesBehind;
    previous = value;
    const behindSlope = other > home ? belowSlope : aboveSlope;
    const aheadSlope = other > home ? aboveSlope : belowSlope;
    const nearSlope = mergesBehind ? behindSlope : 0;
    const farSlope = mergesBehind ? aheadSlope : aheadSlope + behindSlope;
    const gap = Poles.gap(Poles.at(d, other), origin, squared);
    const toOther = gap - offset;
    const level = 1 + below + above + offset * nearSlope - toOther * farSlope;
    const near = weight + offset * offset * nearSlope;
    let next = side * modelRoot(level, near, toOther * toOther * farSlope, gap, !isLast);

    if (step >= INTERPOLATION_STEPS) next = middleInOrder(low, high);
    else if (!(next > low && next < high)) next = (low + high) / 2;
    if (!(next > low && next < high)) break;
    offset = side * next;
  }
  store<f64>(origins + ((j as usize) << 3), origin);
  store<f64>(offsets + ((j as usize) << 3), offset);
}
