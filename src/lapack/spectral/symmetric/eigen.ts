import { blockOf } from '../../../heap/strided.ts';
import { applyQ } from '../../apply-q.ts';
import { setIdentity } from '../../fill.ts';
import { type Block, withVector } from '../../workspace.ts';
import { bandOf } from '../elements.ts';
import { tridiagonalEigen } from './tridiagonal-eigen.ts';
import { tridiagonalize } from './tridiagonalize.ts';

/** A = ZΛZᵀ for the symmetric A in the lower triangle of `a`, which is destroyed. Returns Λ in ascending order. */
export function symmetricEigen(a: Block, z?: Block): Float64Array {
  const n = a.rows;
  if (n === 0) return new Float64Array(0);
  return withVector(n - 1, (tau) => {
    tridiagonalize(a, tau);
    const values = bandOf(a, 0, 0);
    if (z) setIdentity(z);
    tridiagonalEigen(values, bandOf(a, 1, 0), z);
    if (z) applyQ('left', 'no-transpose', blockOf(a, 1, 0, n - 1, n - 1), tau, blockOf(z, 1, 0, n - 1, n));
    return values;
  });
}
