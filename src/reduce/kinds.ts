import { kernelModule } from '../kernels/load.ts';

/** What a fold computes. assembly/fold.ts has the same numbers. */
export const Fold = {
  /** Σx */
  values: 0,
  /** Σ scale·x, keeping the rounding error of every addition. */
  compensated: 1,
  /** Σ|x| */
  magnitudes: 2,
  /** Σx² */
  squares: 3,
  /** Σd², with Σd as the extra, for d = scale·(x − center). */
  deviations: 4,
  /** Σxy, in f64. */
  products: 5,
  /** Σxy, multiplied in the elements' own type. */
  nativeProducts: 6,
  /** Σ|x / center|ᵖ, where the scale is p; for p = 0, the count of elements that are not 0. It runs in JavaScript. */
  powers: 7,
  /** The searches give the first largest of x, −x, |x| or −|x|, or the first NaN, with its position as the extra. */
  largest: 8,
  largestNegated: 9,
  largestMagnitude: 10,
  largestNegatedMagnitude: 11,
  /** As `largestMagnitude`, but NaN is skipped. */
  pivot: 14,
} as const;

/** Added to a search whose position is not wanted, which saves a second pass. */
export const VALUE_ONLY = 16;

export function isSearch(kind: number): boolean {
  return kind >= Fold.largest;
}

export type LinesKernel = (
  kind: number,
  single: boolean,
  lines: number,
  pitch: number,
  n: number,
  x: number,
  centers: number,
  parameter: number,
  state: number,
  plane: number,
) => void;

interface FoldKernels {
  line(
    kind: number,
    single: boolean,
    n: number,
    x: number,
    stepX: number,
    y: number,
    stepY: number,
    parameter: number,
    state: number,
    plane: number,
  ): number;
  lineProducts(
    lines: number,
    n: number,
    x: number,
    pitchX: number,
    stepX: number,
    y: number,
    pitchY: number,
    stepY: number,
    results: number,
  ): void;
  along: LinesKernel;
  across: LinesKernel;
}

export const foldKernels: () => FoldKernels = kernelModule<FoldKernels>('fold');
