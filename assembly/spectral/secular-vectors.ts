import { Lanes } from '../common/lanes';
import { Poles } from './poles';

/** Π (λⱼ − p)/(pⱼ − p) over `from` ≤ j < `to`, for the pole p of `pole`. */
function productOfRatios(d: usize, origins: usize, offsets: usize, from: i32, to: i32, pole: f64, squared: bool): f64 {
  const poles = f64x2.splat(pole);
  let products = f64x2.splat(1);
  let j = from;
  for (; j + 1 < to; j += 2) {
    const toRoots = f64x2.add(Poles.gaps(Poles.pairAt(origins, j), poles, squared), Poles.pairAt(offsets, j));
    products = f64x2.mul(products, f64x2.div(toRoots, Poles.gaps(Poles.pairAt(d, j), poles, squared)));
  }
  const product = f64x2.extract_lane(products, 0) * f64x2.extract_lane(products, 1);
  if (j === to) return product;
  const toRoot = Poles.gap(Poles.at(origins, j), pole, squared) + Poles.at(offsets, j);
  return product * (toRoot / Poles.gap(Poles.at(d, j), pole, squared));
}

/** |ẑᵢ| = √(Π (λⱼ − pᵢ) / Π_{j≠i} (pⱼ − pᵢ)): the weight for which the computed roots are exact. */
export function secularWeight(count: i32, d: usize, squared: bool, i: i32, origins: usize, offsets: usize): f64 {
  const pole = Poles.at(d, i);
  const own = Poles.gap(Poles.at(origins, i), pole, squared) + Poles.at(offsets, i);
  const below = productOfRatios(d, origins, offsets, 0, i, pole, squared);
  return sqrt(own * below * productOfRatios(d, origins, offsets, i + 1, count, pole, squared));
}

/** xᵢ = wᵢ/(pᵢ − λ) for λ = p(origin) + offset, but −1 at `fixedRow` if there is one; then x ← x/‖x‖. */
export function secularVector(
  count: i32,
  d: usize,
  w: usize,
  squared: bool,
  origin: f64,
  offset: f64,
  fixedRow: i32,
  x: usize,
): void {
  const origins = f64x2.splat(origin);
  const offsets = f64x2.splat(offset);
  const paired = ((count as usize) >> 1) << 4;
  let squares = f64x2.splat(0);
  for (let at: usize = 0; at < paired; at += 16) {
    const pair = f64x2.div(v128.load(w + at), f64x2.sub(Poles.gaps(v128.load(d + at), origins, squared), offsets));
    v128.store(x + at, pair);
    squares = Lanes.madd<f64>(pair, pair, squares);
  }
  let last: f64 = 0;
  if (count & 1) {
    last = load<f64>(w + paired) / (Poles.gap(load<f64>(d + paired), origin, squared) - offset);
    store<f64>(x + paired, last);
  }
  // The weight of the fixed row is zero, so it has added nothing yet.
  if (fixedRow >= 0) store<f64>(x + ((fixedRow as usize) << 3), -1);
  const factor = 1 / sqrt(Lanes.sum<f64>(squares) + last * last + (fixedRow >= 0 ? 1.0 : 0.0));
  const factors = f64x2.splat(factor);
  for (let at: usize = 0; at < paired; at += 16) v128.store(x + at, f64x2.mul(v128.load(x + at), factors));
  if (count & 1) store<f64>(x + paired, load<f64>(x + paired) * factor);
}
