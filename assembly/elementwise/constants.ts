// V8 rebuilds a literal vector on every turn of a loop, in three or four instructions, which for these kernels is more
// work than their arithmetic. A global costs one load, so the constants that they use most are globals.

/** Both lanes `value`. Being a call, it runs when the module starts, and the compiler cannot fold it into a literal. */
export function kept(value: f64): v128 {
  return f64x2.splat(value);
}

export const QUARTER: v128 = kept(0.25);
export const HALF: v128 = kept(0.5);
export const ONE: v128 = kept(1);
export const TWO: v128 = kept(2);
export const MINUS_TWO: v128 = kept(-2);
export const INFINITY: v128 = kept(Infinity);
/** −0, which adds nothing to any number. */
export const SIGN_BIT: v128 = kept(-0.0);

/** Adding it to a small integer leaves that integer in the low bits. */
export const INTEGER_BITS: v128 = kept(6755399441055744);
/** The same with the bias of an exponent added. */
export const EXPONENT_BITS: v128 = kept(6755399441055744.0 + 1023);

/** ln 2 in two parts. The first has 32 bits, so that its product with any exponent is exact. */
export const LN2_HIGH: v128 = kept(0.6931471803691238);
export const LN2_LOW: v128 = kept(1.9082149292705877e-10);

// The coefficients of exp, sin and cos.
export const BY_FACTORIAL_3: v128 = kept(1.0 / 6);
export const BY_FACTORIAL_4: v128 = kept(1.0 / 24);
export const BY_FACTORIAL_5: v128 = kept(1.0 / 120);
export const BY_FACTORIAL_6: v128 = kept(1.0 / 720);
export const BY_FACTORIAL_7: v128 = kept(1.0 / 5040);
export const BY_FACTORIAL_8: v128 = kept(1.0 / 40320);
export const BY_FACTORIAL_9: v128 = kept(1.0 / 362880);
export const BY_FACTORIAL_10: v128 = kept(1.0 / 3628800);
export const BY_FACTORIAL_11: v128 = kept(1.0 / 39916800);
export const BY_FACTORIAL_12: v128 = kept(1.0 / 479001600);
export const BY_FACTORIAL_13: v128 = kept(1.0 / 6227020800);
export const BY_FACTORIAL_14: v128 = kept(1.0 / 87178291200);
export const BY_FACTORIAL_15: v128 = kept(1.0 / 1307674368000);
export const BY_FACTORIAL_16: v128 = kept(1.0 / 20922789888000);
export const BY_FACTORIAL_17: v128 = kept(1.0 / 355687428096000);
export const BY_FACTORIAL_18: v128 = kept(1.0 / 6402373705728000);

// The coefficients of atanh and atan.
export const BY_3: v128 = kept(1.0 / 3);
export const BY_5: v128 = kept(1.0 / 5);
export const BY_7: v128 = kept(1.0 / 7);
export const BY_9: v128 = kept(1.0 / 9);
export const BY_11: v128 = kept(1.0 / 11);
export const BY_13: v128 = kept(1.0 / 13);
export const BY_15: v128 = kept(1.0 / 15);
export const BY_17: v128 = kept(1.0 / 17);
export const BY_19: v128 = kept(1.0 / 19);
export const BY_21: v128 = kept(1.0 / 21);
export const BY_23: v128 = kept(1.0 / 23);
export const BY_25: v128 = kept(1.0 / 25);
export const BY_27: v128 = kept(1.0 / 27);
export const BY_29: v128 = kept(1.0 / 29);
export const BY_31: v128 = kept(1.0 / 31);
export const BY_33: v128 = kept(1.0 / 33);
export const BY_35: v128 = kept(1.0 / 35);
export const BY_37: v128 = kept(1.0 / 37);
export const BY_39: v128 = kept(1.0 / 39);
export const BY_41: v128 = kept(1.0 / 41);
export const BY_43: v128 = kept(1.0 / 43);
