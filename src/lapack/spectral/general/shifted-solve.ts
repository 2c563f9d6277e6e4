import type { Block } from '../../workspace.ts';
import { get } from '../elements.ts';

export interface Complex {
  readonly re: number;
  readonly im: number;
}

export function complex(re: number, im = 0): Complex {
  return { re, im };
}

/** |re| + |im|, which is within √2 of the modulus. */
export function sizeOf({ re, im }: Complex): number {
  return Math.abs(re) + Math.abs(im);
}

/** a − b·c */
function minusProduct(a: Complex, b: Complex, c: Complex): Complex {
  return complex(a.re - (b.re * c.re - b.im * c.im), a.im - (b.re * c.im + b.im * c.re));
}

/** a/b, where a b smaller than `floor` counts as `floor`. */
function divide(a: Complex, b: Complex, floor: number): Complex {
  const size = sizeOf(b);
  if (size < floor) return complex(a.re / floor, a.im / floor);
  const re = b.re / size;
  const im = b.im / size;
  const denominator = b.re * re + b.im * im;
  return complex((a.re * re + a.im * im) / denominator, (a.im * re - a.re * im) / denominator);
}

/** [[pivot, beside], [below, opposite]]·x = (f, g), where `pivot` is the largest. */
function eliminate(
  pivot: Complex,
  beside: Complex,
  below: Complex,
  opposite: Complex,
  [f, g]: readonly Complex[],
  floor: number,
): Complex[] {
  const multiplier = divide(below, pivot, floor);
  const second = divide(minusProduct(g, multiplier, f), minusProduct(opposite, multiplier, beside), floor);
  return [divide(minusProduct(f, beside, second), pivot, floor), second];
}

/**
 * (B − λI)·x = rhs for T's standard diagonal block B at k, of the order of `rhs`. Pivots are raised to `floor`, which
 * solves a nearby system where λ is an eigenvalue of B too.
 */
export function solveShifted(t: Block, k: number, lambda: Complex, rhs: readonly Complex[], floor: number): Complex[] {
  const diagonal = complex(get(t, k, k) - lambda.re, -lambda.im);
  if (rhs.length === 1) return [divide(rhs[0], diagonal, floor)];
  const above = complex(get(t, k, k + 1));
  const below = complex(get(t, k + 1, k));
  if (sizeOf(diagonal) >= Math.max(sizeOf(above), sizeOf(below))) {
    return eliminate(diagonal, above, below, diagonal, rhs, floor);
  }
  if (sizeOf(above) >= sizeOf(below)) return eliminate(above, diagonal, diagonal, below, rhs, floor).reverse();
  return eliminate(below, diagonal, diagonal, above, [rhs[1], rhs[0]], floor);
}
