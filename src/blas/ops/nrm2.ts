import { asRow, type StridedVector } from '../../heap/strided.ts';
import { foldVector } from '../../reduce/fold-vector.ts';
import { Fold } from '../../reduce/kinds.ts';
import { euclideanNorms } from '../../reduce/norms.ts';
import { isSafeSumOfSquares } from '../../reduce/statistics.ts';

/** √Σxᵢ², with no overflow or underflow on the way. */
export function nrm2(x: StridedVector): number {
  const squares = foldVector(Fold.squares, x);
  return isSafeSumOfSquares(squares) ? Math.sqrt(squares) : euclideanNorms(asRow(x), undefined)[0];
}
