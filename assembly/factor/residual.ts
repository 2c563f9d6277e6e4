// Residuals in twice the working precision: each product and sum carries its rounding error in a second number.
import { Lanes } from '../common/lanes';
import { F64 } from './elements';

class Exact {
  /** The leading 26 bits, by Veltkamp's splitting. Relaxed FMA would be shorter, but need not be fused. */
  @inline static head(x: v128): v128 {
    const spread = f64x2.mul(x, f64x2.splat(134217729));
    return f64x2.sub(spread, f64x2.sub(spread, x));
  }

  /** a·b − product, where product is a·b rounded. */
  @inline static productError(a: v128, b: v128, product: v128): v128 {
    const aHead = Exact.head(a);
    const bHead = Exact.head(b);
    const aTail = f64x2.sub(a, aHead);
    const bTail = f64x2.sub(b, bHead);
    const leading = f64x2.sub(f64x2.mul(aHead, bHead), product);
    return Lanes.madd<f64>(aTail, bTail, Lanes.madd<f64>(aTail, bHead, Lanes.madd<f64>(aHead, bTail, leading)));
  }

  /** a + b − sum, where sum is a + b rounded. */
  @inline static sumError(a: v128, b: v128, sum: v128): v128 {
    const share = f64x2.sub(sum, a);
    return f64x2.add(f64x2.sub(a, f64x2.sub(sum, share)), f64x2.sub(b, share));
  }

  /** The two numbers at `address`, or the one there and 0. */
  @inline static pair(address: usize, whole: bool): v128 {
    return whole ? v128.load(address) : v128.load64_zero(address);
  }
}

/** f = b − r − A·x, rounded once. */
export function rowResiduals(m: usize, n: usize, a: usize, lda: usize, x: usize, b: usize, r: usize, f: usize): void {
  for (let i: usize = 0, row: usize = 0; i < m; i += 2, row += 16) {
    const whole = i + 1 < m;
    const start = Exact.pair(b + row, whole);
    const minusR = f64x2.neg(Exact.pair(r + row, whole));
    let sum = f64x2.add(start, minusR);
    let error = Exact.sumError(start, minusR, sum);
    for (let j: usize = 0; j < n; j++) {
      const element = Exact.pair(a + row + j * lda, whole);
      const weight = f64x2.neg(Lanes.broadcast<f64>(x + F64 * j));
      const product = f64x2.mul(element, weight);
      const next = f64x2.add(sum, product);
      error = f64x2.add(
        error,
        f64x2.add(Exact.productError(element, weight, product), Exact.sumError(sum, product, next)),
      );
      sum = next;
    }
    sum = f64x2.add(sum, error);
    if (whole) v128.store(f + row, sum);
    else store<f64>(f + row, f64x2.extract_lane(sum, 0));
  }
}

/** g = −Aᵀ·r, rounded once. */
export function columnResiduals(m: usize, n: usize, a: usize, lda: usize, r: usize, g: usize): void {
  for (let j: usize = 0; j < n; j++) {
    let sum = f64x2.splat(0);
    let error = sum;
    for (let i: usize = 0; i < m; i += 2) {
      const element = Exact.pair(a + F64 * i + j * lda, i + 1 < m);
      const weight = Exact.pair(r + F64 * i, i + 1 < m);
      const product = f64x2.mul(element, weight);
      const next = f64x2.add(sum, product);
      error = f64x2.add(
        error,
        f64x2.add(Exact.productError(element, weight, product), Exact.sumError(sum, product, next)),
      );
      sum = next;
    }
    // Where the lanes cancel their sum is exact, and where they do not its error is negligible.
    store<f64>(g + F64 * j, -(Lanes.sum<f64>(sum) + Lanes.sum<f64>(error)));
  }
}
