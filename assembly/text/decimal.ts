// biome-ignore-all lint/correctness/noPrecisionLoss: the long literals are u64, not doubles.
// Decimal text to the nearest double. Whatever is rare or too close to call is declined, and left to JavaScript.

/** The layout of the table that src/io/text/powers.ts builds: 10^0 to 10^22 as doubles, then 128-bit significands. */
const EXACT_POWERS: i32 = 23;
const LOWEST_POWER: i32 = -326;
const HIGHEST_POWER: i32 = 308;

/** As many digits as always fit in a u64. */
const MOST_DIGITS: i32 = 19;
const ZEROS: u64 = 0x3030303030303030;
const LOWER_CASE: u64 = 0x2020202020202020;
const INFINITY_BITS: u64 = 0x7ff0000000000000;
const NAN_BITS: u64 = 0x7ff8000000000000;

/** The digits that `Decimal.digits` has taken so far, modulo 2^64. */
let significand: u64 = 0;

export class Decimal {
  /** The top 64 bits of a·b. */
  @inline static multiplyHigh(a: u64, b: u64): u64 {
    const aLow = a & 0xffffffff;
    const bLow = b & 0xffffffff;
    const cross = (a >> 32) * bLow + ((aLow * bLow) >> 32);
    return (a >> 32) * (b >> 32) + (cross >> 32) + ((aLow * (b >> 32) + (cross & 0xffffffff)) >> 32);
  }

  @inline static digitAt(at: usize): u32 {
    return (load<u8>(at) as u32) - 0x30;
  }

  /** Appends the run of digits at `from` to `significand`, eight at a time where it can, and returns its end. */
  @inline static digits(from: usize): usize {
    let at = from;
    let value = significand;
    while (true) {
      const eight = load<u64>(at) ^ ZEROS;
      if (((eight | (eight + 0x7676767676767676)) & 0x8080808080808080) !== 0) break;
      const pairs = (eight * 10 + (eight >> 8)) & 0x00ff00ff00ff00ff;
      const fours = (pairs * 100 + (pairs >> 16)) & 0x0000ffff0000ffff;
      value = value * 100000000 + (fours & 0xffff) * 10000 + (fours >> 32);
      at += 8;
    }
    for (let digit = Decimal.digitAt(at); digit < 10; digit = Decimal.digitAt(++at)) value = value * 10 + digit;
    significand = value;
    return at;
  }

  /**
   * The bits of the double nearest to w·10^q for w > 0, or 0 to decline. As in Eisel and Lemire's method, w is
   * multiplied by a truncated 10^q. The product is low by less than 2 in its last place, so it rounds as the exact
   * one does unless it lies that close below a tie.
   */
  @inline static nearest(w: u64, q: i32, powers: usize): u64 {
    if (q < LOWEST_POWER || q > HIGHEST_POWER) return 0;
    const entry = powers + EXACT_POWERS * 8 + (q - LOWEST_POWER) * 16;
    const zeros = clz(w);
    const scaled = w << zeros;
    let high = Decimal.multiplyHigh(scaled, load<u64>(entry));
    const shift = 10 + (high >> 63);
    const half = (1 as u64) << (shift - 1);
    const mask = 2 * half - 1;
    if (half - (high & mask) <= 1) {
      const next = Decimal.multiplyHigh(scaled, load<u64>(entry, 8));
      const low = scaled * load<u64>(entry) + next;
      if (low < next) high++;
      if ((high & mask) === half ? low === 0 : (high & mask) === half - 1 && ~low <= 1) return 0;
    }
    // 217706 / 2^16 is log2(10), closely enough for the floor to be exact over the table.
    const exponent = ((217706 * q) >> 16) + (shift as i32) - (zeros as i32) + 1076;
    if (exponent < 1 || exponent > 2046) return 0;
    // The leading bit adds one to the exponent field, and a carry out of the rounding adds another.
    return (((exponent - 1) as u64) << 52) + (high >> shift) + ((high >> (shift - 1)) & 1);
  }

  /** As `nearest`, for the digits from `from` to `to`, which may be too many for a u64 and may hold a mark. */
  static nearestToLong(from: usize, to: usize, q: i32, powers: usize): u64 {
    let kept: u64 = 0;
    let count = 0;
    let lost: u32 = 0;
    for (let at = from; at < to; at++) {
      const digit = Decimal.digitAt(at);
      if (digit >= 10 || (count === 0 && digit === 0)) continue;
      if (++count <= MOST_DIGITS) kept = kept * 10 + digit;
      else lost |= digit;
    }
    if (kept === 0) return 0;
    const power = q + max(0, count - MOST_DIGITS);
    const bits = Decimal.nearest(kept, power, powers);
    return lost === 0 || bits === Decimal.nearest(kept + 1, power, powers) ? bits : 0;
  }

  /** Reads "nan", "inf" or "infinity" in any case. */
  static word(at: usize, sign: u64, out: usize): usize {
    const letters = load<u64>(at) | LOWER_CASE;
    const three = letters & 0xffffff;
    if (three !== 0x6e616e && three !== 0x666e69) return 0;
    store<u64>(out, three === 0x6e616e ? NAN_BITS : INFINITY_BITS | sign);
    return at + (letters === 0x7974696e69666e69 ? 8 : 3);
  }

  /** Stores the number at `from` in `out` and returns its end, or returns 0 to decline. Reads up to 8 bytes ahead. */
  @inline static read(from: usize, mark: i32, powers: usize, out: usize): usize {
    const lead = load<u8>(from);
    const sign = ((lead === 0x2d) as u64) << 63;
    const first = from + ((lead === 0x2d) as usize) + ((lead === 0x2b) as usize);
    significand = 0;
    let at = Decimal.digits(first);
    let count = (at - first) as i32;
    let q = 0;
    if ((load<u8>(at) as i32) === mark) {
      const fraction = at + 1;
      at = Decimal.digits(fraction);
      q = (fraction - at) as i32;
      // "1," is no number: it is what is left of a list.
      if (q === 0 && mark !== 0x2e) return 0;
      count -= q;
    }
    if (count === 0) return Decimal.word(first, sign, out);
    const last = at;

    if ((load<u8>(at) | 0x20) === 0x65) {
      const exponentSign = load<u8>(++at);
      if (exponentSign === 0x2d || exponentSign === 0x2b) at++;
      const exponentStart = at;
      let exponent = 0;
      for (; Decimal.digitAt(at) < 10; at++) exponent = exponent * 10 + Decimal.digitAt(at);
      if (at === exponentStart || at - exponentStart > 6) return 0;
      q += exponentSign === 0x2d ? -exponent : exponent;
    }

    const w = significand;
    let bits: u64 = 0;
    if (count > MOST_DIGITS) {
      bits = Decimal.nearestToLong(first, last, q, powers);
      if (bits === 0) return 0;
    } else if (q === 0) {
      bits = reinterpret<u64>(w as f64);
    } else if (w >> 53 === 0 && abs(q) < EXACT_POWERS) {
      // Both operands are exact, so the one rounding is the right one.
      const power = load<f64>(powers + abs(q) * 8);
      bits = reinterpret<u64>(q < 0 ? (w as i64 as f64) / power : (w as i64 as f64) * power);
    } else if (w !== 0) {
      bits = Decimal.nearest(w, q, powers);
      if (bits === 0) return 0;
    }
    store<u64>(out, bits | sign);
    return at;
  }
}
