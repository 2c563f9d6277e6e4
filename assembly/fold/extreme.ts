// Every search is for the first largest key, where the key of x is x, −x, |x| or −|x|.
import { Read } from './read';

/** The bits of a search's mode. */
const NEGATE: u32 = 1;
const ABSOLUTE: u32 = 2;
const SKIP_NAN: u32 = 4;
const VALUE_ONLY: u32 = 16;

class Key {
  @inline static mask(mode: u32): v128 {
    return i64x2.splat(mode & ABSOLUTE ? i64.MAX_VALUE : -1);
  }

  @inline static sign(mode: u32): v128 {
    return i64x2.splat(mode & NEGATE ? i64.MIN_VALUE : 0);
  }

  @inline static of<T>(dense: bool, x: usize, step: usize, mask: v128, sign: v128): v128 {
    return v128.xor(v128.and(Read.vector<T, f64>(dense, x, step), mask), sign);
  }

  /** The largest key of n elements, read as four streams. If one is NaN, that is skipped or is the result. */
  @inline static largest<T>(dense: bool, n: usize, x: usize, step: usize, mask: v128, sign: v128, skipNaN: bool): f64 {
    let m0 = f64x2.splat(-Infinity);
    let m1 = m0;
    let m2 = m0;
    let m3 = m0;
    let ordered = i64x2.splat(-1);
    const quarter = (n / 8) * 2 * step;
    for (; n >= 8; n -= 8, x += 2 * step) {
      const k0 = Key.of<T>(dense, x, step, mask, sign);
      const k1 = Key.of<T>(dense, x + quarter, step, mask, sign);
      const k2 = Key.of<T>(dense, x + 2 * quarter, step, mask, sign);
      const k3 = Key.of<T>(dense, x + 3 * quarter, step, mask, sign);
      // pmax keeps its first operand if the second is NaN, and is one instruction where max is eight.
      m0 = f64x2.pmax(m0, k0);
      m1 = f64x2.pmax(m1, k1);
      m2 = f64x2.pmax(m2, k2);
      m3 = f64x2.pmax(m3, k3);
      if (skipNaN) continue;
      const low = v128.and(f64x2.eq(k0, k0), f64x2.eq(k1, k1));
      ordered = v128.and(ordered, v128.and(low, v128.and(f64x2.eq(k2, k2), f64x2.eq(k3, k3))));
    }
    for (x += 3 * quarter; n > 0; n--, x += step) {
      const key = Key.of<T>(false, x, 0, mask, sign);
      m0 = f64x2.pmax(m0, key);
      ordered = v128.and(ordered, f64x2.eq(key, key));
    }
    if (!skipNaN && !i64x2.all_true(ordered)) return NaN;
    const both = f64x2.pmax(f64x2.pmax(m0, m1), f64x2.pmax(m2, m3));
    return f64x2.extract_lane(f64x2.pmax(both, i64x2.shuffle(both, both, 1, 0)), 0);
  }

  /** The position of the first key that is `best`, which may be NaN; or n if none is. */
  @inline static find<T>(dense: bool, n: usize, x: usize, step: usize, mask: v128, sign: v128, best: f64): usize {
    const wanted = f64x2.splat(best);
    const wantsNaN = F64.isNaN(best);
    let at: usize = 0;
    for (; at + 4 <= n && !wantsNaN; at += 4, x += 4 * step) {
      const low = f64x2.eq(Key.of<T>(dense, x, step, mask, sign), wanted);
      if (v128.any_true(v128.or(low, f64x2.eq(Key.of<T>(dense, x + 2 * step, step, mask, sign), wanted)))) break;
    }
    for (; at < n; at++, x += step) {
      const key = f64x2.extract_lane(Key.of<T>(false, x, 0, mask, sign), 0);
      if (wantsNaN ? F64.isNaN(key) : key === best) break;
    }
    return at;
  }

  @inline static search<T>(
    dense: bool,
    mode: u32,
    n: usize,
    x: usize,
    step: usize,
    first: f64,
    state: usize,
    plane: usize,
  ): f64 {
    const mask = Key.mask(mode);
    const sign = Key.sign(mode);
    const best = Key.largest<T>(dense, n, x, step, mask, sign, (mode & SKIP_NAN) !== 0);
    const position = mode & VALUE_ONLY ? first : first + (Key.find<T>(dense, n, x, step, mask, sign, best) as f64);
    if (state !== 0) {
      store<f64>(state, best);
      store<f64>(state + 2 * plane, position);
    }
    return position;
  }

  @inline static update<T>(
    both: bool,
    x: usize,
    mask: v128,
    sign: v128,
    index: v128,
    state: usize,
    plane: usize,
  ): void {
    const key = Key.of<T>(both, x, 0, mask, sign);
    const best = v128.load(state);
    const better = v128.andnot(f64x2.eq(best, best), f64x2.le(key, best));
    v128.store(state, v128.bitselect(key, best, better));
    v128.store(state + 2 * plane, v128.bitselect(index, v128.load(state + 2 * plane), better));
  }
}

/** The position, counted from `first`, of the largest key of n > 0 elements. Unless `state` is 0, it gets both. */
export function extremeAlong<T>(
  mode: u32,
  n: usize,
  x: usize,
  step: usize,
  first: f64,
  state: usize,
  plane: usize,
): f64 {
  if (step === sizeof<T>()) return Key.search<T>(true, mode, n, x, sizeof<T>(), first, state, plane);
  return Key.search<T>(false, mode, n, x, step, first, state, plane);
}

/** Updates n running largest keys, and their positions, with dense lines that are numbered from `first`. */
export function extremeAcross<T>(
  mode: u32,
  lines: usize,
  pitch: usize,
  n: usize,
  x: usize,
  first: f64,
  state: usize,
  plane: usize,
): void {
  const mask = Key.mask(mode);
  const sign = Key.sign(mode);
  for (; lines > 0; lines--, x += pitch, first++) {
    const index = f64x2.splat(first);
    let j: usize = 0;
    for (; j + 2 <= n; j += 2) Key.update<T>(true, x + j * sizeof<T>(), mask, sign, index, state + 8 * j, plane);
    if (j < n) Key.update<T>(false, x + j * sizeof<T>(), mask, sign, index, state + 8 * j, plane);
  }
}
