/**
 * The secular equation 1 + Σ zᵢ²/(pᵢ − λ) = 0 has poles pᵢ = dᵢ for eigenvalues, and dᵢ² (`squared`) for singular
 * values. A root is held as its offset from the nearer pole, its origin, so that every pᵢ − λ is accurate.
 */
export class Poles {
  /** p(a) − p(b), without cancellation. */
  @inline static gap(a: f64, b: f64, squared: bool): f64 {
    return squared ? (a - b) * (a + b) : a - b;
  }

  @inline static gaps(a: v128, b: v128, squared: bool): v128 {
    const difference = f64x2.sub(a, b);
    return squared ? f64x2.mul(difference, f64x2.add(a, b)) : difference;
  }

  @inline static at(array: usize, index: i32): f64 {
    return load<f64>(array + ((index as usize) << 3));
  }

  @inline static pairAt(array: usize, index: i32): v128 {
    return v128.load(array + ((index as usize) << 3));
  }
}
