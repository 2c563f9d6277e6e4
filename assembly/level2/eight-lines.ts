// gemv's inner loops. Eight lines at once read the vector half as often as four, and keep more of the matrix in flight.
import { Barrier } from '../common/barrier';
import { HAS_FMA, IS_WIDE, Lanes } from '../common/lanes';
import { Pair } from '../common/pair';
import { Element, LEAF_BYTES } from './element';
import { Mode, sweep } from './sweep';

/** Turns this short keep sixteen lines in flight. That reads main memory faster on simd, and is slower elsewhere. */
const TURN_BYTES: usize = 256;

class Step {
  /** sum + a·x, over two vectors of a line. The wide path leaves the second to `upper`, so that V8 can pair them. */
  @inline static dot<T>(sum: v128, a: usize, xLow: v128, xHigh: v128): v128 {
    sum = Lanes.madd<T>(v128.load(a), xLow, sum);
    return IS_WIDE ? sum : Lanes.madd<T>(v128.load(a, 16), xHigh, sum);
  }

  @inline static upper<T>(sum: v128, a: usize, xHigh: v128): v128 {
    return IS_WIDE ? Lanes.madd<T>(v128.load(a, 16), xHigh, sum) : sum;
  }

  @inline static join<T>(sum: v128, upper: v128): v128 {
    return IS_WIDE ? Pair.add<T>(sum, upper) : sum;
  }

  /** Adds two lines' sums to two neighbouring elements. */
  @inline static addPair<T>(y: usize, first: v128, second: v128): void {
    Element.add<T>(y, Lanes.sum<T>(first));
    Element.add<T>(y + sizeof<T>(), Lanes.sum<T>(second));
  }
}

/** y[k] += a_k·x, for eight lines of n elements. */
function dotsOfEight<T>(n: usize, a: usize, pitch: usize, x: usize, y: usize): void {
  const size = sizeof<T>();
  for (let bytes = (n * size) & ~31; bytes > 0; ) {
    let s0 = v128.splat<T>(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let s4 = s0;
    let s5 = s0;
    let s6 = s0;
    let s7 = s0;
    let u0 = s0;
    let u1 = s0;
    let u2 = s0;
    let u3 = s0;
    let u4 = s0;
    let u5 = s0;
    let u6 = s0;
    let u7 = s0;
    const leaf = min(bytes, LEAF_BYTES);
    bytes -= leaf;
    const end = x + leaf;
    do {
      const low = v128.load(x);
      const high = v128.load(x, 16);
      let line = a;
      s0 = Step.dot<T>(s0, line, low, high);
      u0 = Step.upper<T>(u0, line, high);
      line += pitch;
      s1 = Step.dot<T>(s1, line, low, high);
      u1 = Step.upper<T>(u1, line, high);
      Barrier.compute(a, s0, s1, s0, s1);
      line += pitch;
      s2 = Step.dot<T>(s2, line, low, high);
      u2 = Step.upper<T>(u2, line, high);
      line += pitch;
      s3 = Step.dot<T>(s3, line, low, high);
      u3 = Step.upper<T>(u3, line, high);
      Barrier.compute(a, s2, s3, s2, s3);
      line += pitch;
      s4 = Step.dot<T>(s4, line, low, high);
      u4 = Step.upper<T>(u4, line, high);
      line += pitch;
      s5 = Step.dot<T>(s5, line, low, high);
      u5 = Step.upper<T>(u5, line, high);
      Barrier.compute(a, s4, s5, s4, s5);
      line += pitch;
      s6 = Step.dot<T>(s6, line, low, high);
      u6 = Step.upper<T>(u6, line, high);
      line += pitch;
      s7 = Step.dot<T>(s7, line, low, high);
      u7 = Step.upper<T>(u7, line, high);
      a += 32;
      x += 32;
    } while (x !== end);
    Step.addPair<T>(y, Step.join<T>(s0, u0), Step.join<T>(s1, u1));
    Step.addPair<T>(y + 2 * size, Step.join<T>(s2, u2), Step.join<T>(s3, u3));
    Step.addPair<T>(y + 4 * size, Step.join<T>(s4, u4), Step.join<T>(s5, u5));
    Step.addPair<T>(y + 6 * size, Step.join<T>(s6, u6), Step.join<T>(s7, u7));
  }
  const rest = (n * size) & 31;
  for (let k: usize = 0; k < 8 && rest > 0; k++, a += pitch) {
    let sum = 0 as T;
    for (let at: usize = 0; at < rest; at += size) sum = add<T>(sum, mul<T>(load<T>(a + at), load<T>(x + at)));
    Element.add<T>(y + k * size, sum);
  }
}

/** y += Σ x[k] a_k, for eight lines of n elements. */
function axpysOfEight<T>(n: usize, a: usize, pitch: usize, y: usize, x: usize): void {
  const size = sizeof<T>();
  const f0 = Lanes.broadcast<T>(x);
  const f1 = Lanes.broadcast<T>(x + size);
  const f2 = Lanes.broadcast<T>(x + 2 * size);
  const f3 = Lanes.broadcast<T>(x + 3 * size);
  const f4 = Lanes.broadcast<T>(x + 4 * size);
  const f5 = Lanes.broadcast<T>(x + 5 * size);
  const f6 = Lanes.broadcast<T>(x + 6 * size);
  const f7 = Lanes.broadcast<T>(x + 7 * size);
  for (const end = y + ((n * size) & ~31); y !== end; a += 32, y += 32) {
    let low = v128.mul<T>(v128.load(a), f0);
    let high = v128.mul<T>(v128.load(a, 16), f0);
    let line = a + pitch;
    low = Lanes.madd<T>(v128.load(line), f1, low);
    high = Lanes.madd<T>(v128.load(line, 16), f1, high);
    Barrier.compute(a, low, high, low, high);
    line += pitch;
    low = Lanes.madd<T>(v128.load(line), f2, low);
    high = Lanes.madd<T>(v128.load(line, 16), f2, high);
    line += pitch;
    low = Lanes.madd<T>(v128.load(line), f3, low);
    high = Lanes.madd<T>(v128.load(line, 16), f3, high);
    Barrier.compute(a, low, high, low, high);
    line += pitch;
    low = Lanes.madd<T>(v128.load(line), f4, low);
    high = Lanes.madd<T>(v128.load(line, 16), f4, high);
    line += pitch;
    low = Lanes.madd<T>(v128.load(line), f5, low);
    high = Lanes.madd<T>(v128.load(line, 16), f5, high);
    Barrier.compute(a, low, high, low, high);
    line += pitch;
    low = Lanes.madd<T>(v128.load(line), f6, low);
    high = Lanes.madd<T>(v128.load(line, 16), f6, high);
    line += pitch;
    low = Lanes.madd<T>(v128.load(line), f7, low);
    high = Lanes.madd<T>(v128.load(line, 16), f7, high);
    low = v128.add<T>(v128.load(y), low);
    high = v128.add<T>(v128.load(y, 16), high);
    v128.store(y, low);
    v128.store(y, high, 16);
  }
  for (let at: usize = 0; at < ((n * size) & 31); at += size) {
    let sum = 0 as T;
    for (let k: usize = 0; k < 8; k++) sum = add<T>(sum, mul<T>(load<T>(a + k * pitch + at), load<T>(x + k * size)));
    Element.add<T>(y + at, sum);
  }
}

/** Adds to y the dots of the lines with x, or the lines weighted by x. `streaming` says that they come from memory. */
export function multiplyLines<M, T>(
  streaming: bool,
  lines: usize,
  n: usize,
  a: usize,
  pitch: usize,
  x: usize,
  y: usize,
): void {
  const size = sizeof<T>();
  const turn = streaming && !HAS_FMA ? TURN_BYTES / size : n;
  const grouped = lines & ~7;
  for (let first: usize = 0; first < grouped; first += 16) {
    for (let from: usize = 0; from < n; from += turn) {
      const count = min(turn, n - from);
      const at = from * size;
      for (let k = first; k < min(first + 16, grouped); k += 8) {
        if (Mode.dots<M>()) dotsOfEight<T>(count, a + k * pitch + at, pitch, x + at, y + k * size);
        else axpysOfEight<T>(count, a + k * pitch + at, pitch, y + at, x + k * size);
      }
    }
  }
  sweep<M, T>(lines - grouped, n, a + grouped * pitch, pitch, x, y, x + grouped * size, y + grouped * size, 1 as T);
}
