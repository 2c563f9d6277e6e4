/** The build's kernel path, set in asconfig.json: 0 for simd, 1 for fma, 2 for wide. */
export const HAS_FMA: bool = KERNEL_PATH >= 1;
export const IS_WIDE: bool = KERNEL_PATH === 2;

/** SIMD helpers over T = f32 or f64. They are static methods because only those take `@inline` in valid TypeScript. */
export class Lanes {
  /** How many T fill a v128. */
  @inline static count<T>(): usize {
    return 16 / sizeof<T>();
  }

  /** a·b + c, rounded once where the build has FMA. */
  @inline static madd<T>(a: v128, b: v128, c: v128): v128 {
    return HAS_FMA ? v128.relaxed_madd<T>(a, b, c) : v128.add<T>(c, v128.mul<T>(a, b));
  }

  /** The T at `address`, in every lane. */
  @inline static broadcast<T>(address: usize): v128 {
    return v128.load_splat<T>(address);
  }

  /** The sum of the lanes, in a fixed order. */
  @inline static sum<T>(v: v128): T {
    if (sizeof<T>() === 8) return (f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1)) as T;
    const low = f32x4.extract_lane(v, 0) + f32x4.extract_lane(v, 1);
    return (low + (f32x4.extract_lane(v, 2) + f32x4.extract_lane(v, 3))) as T;
  }
}
