import { Lanes } from '../common/lanes';

/** (x, y) ← (c·x + s·y, c·y − s·x) for two contiguous columns of `length`. */
export function rotateColumns(length: usize, x: usize, y: usize, c: f64, s: f64): void {
  const cosine = f64x2.splat(c);
  const sine = f64x2.splat(s);
  const minusSine = f64x2.splat(-s);
  const paired = (length >> 1) << 4;
  for (let at: usize = 0; at < paired; at += 16) {
    const a = v128.load(x + at);
    const b = v128.load(y + at);
    v128.store(x + at, Lanes.madd<f64>(sine, b, f64x2.mul(cosine, a)));
    v128.store(y + at, Lanes.madd<f64>(minusSine, a, f64x2.mul(cosine, b)));
  }
  if (length & 1) {
    const a = v128.load64_zero(x + paired);
    const b = v128.load64_zero(y + paired);
    v128.store64_lane(x + paired, Lanes.madd<f64>(sine, b, f64x2.mul(cosine, a)), 0);
    v128.store64_lane(y + paired, Lanes.madd<f64>(minusSine, a, f64x2.mul(cosine, b)), 0);
  }
}

/** The same rotation of the row at `x` and the row below it, in a matrix whose columns are `pitch` bytes apart. */
export function rotateRows(length: usize, x: usize, pitch: usize, c: f64, s: f64): void {
  const cosine = f64x2.splat(c);
  const sine = f64x2.replace_lane(f64x2.splat(s), 1, -s);
  for (let left = length, at = x; left > 0; left--, at += pitch) {
    const pair = v128.load(at);
    v128.store(at, Lanes.madd<f64>(sine, v128.shuffle<f64>(pair, pair, 1, 0), f64x2.mul(cosine, pair)));
  }
}
