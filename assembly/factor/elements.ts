/** The bytes of one element. */
export const F64: usize = 8;

/** The largest |x[i]|, or NaN if any element is not finite. */
export function largestOf(n: usize, x: usize): f64 {
  let low = f64x2.splat(0);
  let high = low;
  // v − v is all zero bits unless v is infinite or NaN.
  let poison = low;
  let at = x;
  for (const end = x + F64 * (n & ~3); at < end; at += 32) {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    low = f64x2.pmax(low, f64x2.abs(first));
    high = f64x2.pmax(high, f64x2.abs(second));
    poison = v128.or(poison, v128.or(f64x2.sub(first, first), f64x2.sub(second, second)));
  }
  for (const end = x + F64 * n; at < end; at += 8) {
    const last = v128.load64_zero(at);
    low = f64x2.pmax(low, f64x2.abs(last));
    poison = v128.or(poison, f64x2.sub(last, last));
  }
  low = f64x2.pmax(low, high);
  return v128.any_true(poison) ? f64.NaN : max(f64x2.extract_lane(low, 0), f64x2.extract_lane(low, 1));
}

/** The largest |A[i, j]|, or NaN if any element is not finite. */
export function maxAbs(m: usize, n: usize, a: usize, lda: usize): f64 {
  let largest: f64 = 0;
  for (let j: usize = 0; j < n; j++) largest = max(largest, largestOf(m, a + j * lda));
  return largest;
}

/** x = factor·x. */
export function scale(n: usize, factor: f64, x: usize): void {
  const factors = f64x2.splat(factor);
  let at = x;
  for (const end = x + F64 * (n & ~3); at < end; at += 32) {
    v128.store(at, f64x2.mul(v128.load(at), factors));
    v128.store(at, f64x2.mul(v128.load(at, 16), factors), 16);
  }
  for (const end = x + F64 * n; at < end; at += 8) store<f64>(at, load<f64>(at) * factor);
}

/** A = 0. `memory.fill` would leave wasm for each column, and is slow on shared memory. */
export function setZero(m: usize, n: usize, a: usize, lda: usize): void {
  const zeros = f64x2.splat(0);
  for (let j: usize = 0; j < n; j++) {
    let at = a + j * lda;
    for (const end = at + F64 * (m & ~1); at < end; at += 16) v128.store(at, zeros);
    if (m & 1) store<f64>(at, 0);
  }
}

/** The power of two that takes `magnitude` into [1, 2), or as near as a normal number can. */
export function normalizerOf(magnitude: f64): f64 {
  const biased = reinterpret<i64>(magnitude) >> 52;
  return reinterpret<f64>(max<i64>(1, 2046 - biased) << 52);
}

/** x = x / divisor. Unlike a product with the reciprocal, it turns an element equal to the divisor into exactly 1. */
export function divide(n: usize, divisor: f64, x: usize): void {
  const divisors = f64x2.splat(divisor);
  let at = x;
  for (const end = x + F64 * (n & ~1); at < end; at += 16) v128.store(at, f64x2.div(v128.load(at), divisors));
  if (n & 1) store<f64>(at, load<f64>(at) / divisor);
}

/** Where a recursion splits n columns: near the middle, and at a whole number of tiles if it can. */
export function leftHalf(n: usize): usize {
  return n > 4 ? ((n + 4) >> 3) << 2 : n >> 1;
}
