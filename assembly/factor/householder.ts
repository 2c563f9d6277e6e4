import { Lanes } from '../common/lanes';
import { F64, largestOf, leftHalf, normalizerOf, scale, setZero } from './elements';
import { addCrossProduct, subtractProduct } from './products';

/** A sum of squares in this range has neither overflowed nor lost a digit to underflow. */
const MIN_SQUARES: f64 = 1e-270;
const MAX_SQUARES: f64 = 1e270;

function sumOfSquares(n: usize, x: usize): f64 {
  if (n > 256) {
    const half = (n >> 3) << 2;
    return sumOfSquares(half, x) + sumOfSquares(n - half, x + F64 * half);
  }
  let low = f64x2.splat(0);
  let high = low;
  let at = x;
  for (const end = x + F64 * (n & ~3); at < end; at += 32) {
    low = Lanes.madd<f64>(v128.load(at), v128.load(at), low);
    high = Lanes.madd<f64>(v128.load(at, 16), v128.load(at, 16), high);
  }
  let sum = Lanes.sum<f64>(f64x2.add(low, high));
  for (const end = x + F64 * n; at < end; at += 8) sum += load<f64>(at) * load<f64>(at);
  return sum;
}

/** (I − τ·v·vᵀ)·x = β·e₁ with v[0] = 1. Overwrites x with β and the rest of v, and returns τ. */
export function makeReflector(n: usize, x: usize): f64 {
  if (n < 2) return 0;
  let head = load<f64>(x);
  let tail = sumOfSquares(n - 1, x + 8);
  let normalizer: f64 = 1;
  if (!(tail > MIN_SQUARES && head * head + tail < MAX_SQUARES)) {
    const largest = largestOf(n - 1, x + 8);
    if (largest === 0) return 0;
    normalizer = normalizerOf(max(largest, abs(head)));
    scale(n, normalizer, x);
    head = load<f64>(x);
    tail = sumOfSquares(n - 1, x + 8);
  }
  const beta = -copysign(sqrt(head * head + tail), head);
  scale(n - 1, 1 / (head - beta), x + 8);
  store<f64>(x, beta / normalizer);
  return (beta - head) / beta;
}

/** Factors columns `first` to `first + n` of the panel, by halves. */
function factorColumns(
  m: usize,
  first: usize,
  n: usize,
  a: usize,
  lda: usize,
  t: usize,
  r: usize,
  ldt: usize,
  work: usize,
): void {
  const v1 = a + first * (lda + 8);
  const t1 = t + first * (ldt + 8);
  if (n === 1) {
    store<f64>(t1, makeReflector(m - first, v1));
    for (let row: usize = 0; row <= F64 * first; row += 8) {
      store<f64>(r + first * ldt + row, load<f64>(a + first * lda + row));
      store<f64>(a + first * lda + row, 0);
    }
    store<f64>(v1, 1);
    return;
  }
  const left = leftHalf(n);
  const right = n - left;
  const second = work + F64 * left * right;
  factorColumns(m, first, left, a, lda, t, r, ldt, work);

  // A₂ −= V₁·T₁ᵀ·V₁ᵀ·A₂
  const a2 = v1 + left * lda;
  setZero(2 * left * right, 1, work, 0);
  addCrossProduct(left, right, m - first, v1, lda, a2, lda, work, F64 * left);
  addCrossProduct(left, right, left, t1, ldt, work, F64 * left, second, F64 * left);
  subtractProduct(m - first, right, left, v1, lda, second, F64 * left, a2, lda);
  factorColumns(m, first + left, right, a, lda, t, r, ldt, work);

  // T₁₂ = −T₁·(V₂ᵀ·V₁)ᵀ·T₂
  setZero(2 * left * right, 1, work, 0);
  addCrossProduct(right, left, m - first - left, a2 + F64 * left, lda, v1 + F64 * left, lda, work, F64 * right);
  addCrossProduct(left, right, right, work, F64 * right, t1 + left * (ldt + 8), ldt, second, F64 * left);
  subtractProduct(left, right, left, t1, ldt, second, F64 * left, t1 + left * ldt, ldt);
}

/**
 * A = (I − V·T·Vᵀ)·R for m ≥ n. V replaces A with its ones and zeros written out, so that products need no triangular
 * case. R goes to the upper triangle of `r`, which has T's leading dimension. `work` holds n² numbers.
 */
export function factorQrPanel(
  m: usize,
  n: usize,
  a: usize,
  lda: usize,
  t: usize,
  r: usize,
  ldt: usize,
  work: usize,
): void {
  setZero(n, n, t, ldt);
  factorColumns(m, 0, n, a, lda, t, r, ldt, work);
}

/** Copies the upper triangle of the n × n matrix R over that of A. */
export function copyUpperTriangle(n: usize, r: usize, ldr: usize, a: usize, lda: usize): void {
  for (let j: usize = 0; j < n; j++) {
    for (let row: usize = 0; row <= F64 * j; row += 8) store<f64>(a + j * lda + row, load<f64>(r + j * ldr + row));
  }
}

/** Completes T, which holds τ on its diagonal and zeros elsewhere, from G = Vᵀ·V, which it overwrites. */
export function completeTriangularFactor(n: usize, g: usize, ldg: usize, t: usize, ldt: usize): void {
  for (let j: usize = 1; j < n; j++) {
    scale(j, load<f64>(t + j * (ldt + 8)), g + j * ldg);
    subtractProduct(j, 1, j, t, ldt, g + j * ldg, ldg, t + j * ldt, ldt);
  }
}
