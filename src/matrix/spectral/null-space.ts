import { blockOf } from '../../heap/strided.ts';
import { type MatrixLike, matrixOf } from '../arguments.ts';
import { matrixFrom } from '../linalg/input.ts';
import type { Matrix } from '../matrix.ts';
import { withSvd } from './decompose.ts';
import { type RankOptions, rankCounter } from './rank.ts';

/** N with AN = 0 and NᵀN = I: its n − rank(A) columns are a basis of A's null space. */
export function nullSpace(a: MatrixLike, options?: RankOptions): Matrix {
  const elements = matrixOf('nullSpace', 'a', a);
  const rankOf = rankCounter('nullSpace', elements, options);
  return withSvd('nullSpace', elements, 'none', 'full', (values, _, v) => {
    const rank = rankOf(values);
    return matrixFrom(blockOf(v, 0, rank, v.rows, v.cols - rank));
  });
}
