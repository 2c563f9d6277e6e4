import { singularDecomposition } from '../../lapack/spectral/singular/svd.ts';
import { type Block, withWorkspace } from '../../lapack/workspace.ts';
import { withTallCopy } from './scaled.ts';

/** The singular values of A are s·2^exponent, which may be out of range where s is not. */
export interface ScaledValues {
  readonly s: Float64Array;
  readonly exponent: number;
}

/** How many singular vectors to find on a side: none, min(m, n), or a whole basis. */
export type Extent = 'none' | 'thin' | 'full';

export function scaledValues(routine: string, a: Block): ScaledValues {
  return withTallCopy(routine, a, (work, exponent) => ({ s: singularDecomposition(work), exponent }));
}

/** Calls `use` with A = U·diag(s)·Vᵀ·2^exponent. U and V are workspaces; one that is not wanted has no columns. */
export function withSvd<Result>(
  routine: string,
  a: Block,
  left: Extent,
  right: Extent,
  use: (values: ScaledValues, u: Block, v: Block) => Result,
): Result {
  const widthOf = (extent: Extent, rows: number): number =>
    ({ none: 0, thin: Math.min(a.rows, a.cols), full: rows })[extent];
  const ifWanted = (basis: Block): Block | undefined => (basis.cols > 0 ? basis : undefined);
  return withWorkspace(a.rows, widthOf(left, a.rows), (u) =>
    withWorkspace(a.cols, widthOf(right, a.cols), (v) => {
      const [long, short] = a.rows < a.cols ? [v, u] : [u, v];
      const values = withTallCopy(routine, a, (work, exponent) => ({
        s: singularDecomposition(work, ifWanted(long), ifWanted(short)),
        exponent,
      }));
      return use(values, u, v);
    }),
  );
}
