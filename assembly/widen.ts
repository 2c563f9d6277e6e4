/** Turns the n f32 at `x` into f64 in place. It goes from the end, so that nothing is overwritten before it is read. */
export function widenSingles(n: usize, x: usize): void {
  let left = n;
  while (left % 4 !== 0) {
    left--;
    store<f64>(x + 8 * left, load<f32>(x + 4 * left));
  }
  while (left > 0) {
    left -= 4;
    const low = v128.load64_zero(x + 4 * left);
    const high = v128.load64_zero(x + 4 * left, 8);
    v128.store(x + 8 * left, f64x2.promote_low_f32x4(high), 16);
    v128.store(x + 8 * left, f64x2.promote_low_f32x4(low));
  }
}
