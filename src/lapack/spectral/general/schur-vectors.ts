import { setIdentity } from '../../fill.ts';
import type { Block } from '../../workspace.ts';
import { get, set } from '../elements.ts';
import { backSubstitute } from './back-substitute.ts';
import type { Eigenvalues } from './schur-block.ts';

/**
 * (T − λI)x = 0 for each of quasi-triangular T's eigenvalues. X is upper triangular. A complex pair has two columns:
 * the real and imaginary parts of the vector for the eigenvalue with positive imaginary part.
 */
export function schurVectors(t: Block, values: Eigenvalues, x: Block): void {
  setIdentity(x);
  values.imag.forEach((omega, k) => {
    if (omega <= 0) return;
    // The eigenvector of [[a, b], [c, a]] is (1, iω/b), or equally (−ω/c, i).
    const [b, c] = [get(t, k, k + 1), get(t, k + 1, k)];
    if (Math.abs(b) >= Math.abs(c)) set(x, k + 1, k + 1, omega / b);
    else set(x, k, k, -omega / c);
  });
  backSubstitute(t, values, x, 'triangular');
}
