import { scope } from '../../heap/scope.ts';
import { asColumn, asRow, blockOf, diagonalOf, indexOf, stridedMatrix } from '../../heap/strided.ts';
import { checkInteger } from '../../support/checks.ts';
import { newMatrix, toMatrix } from '../access.ts';
import { checkSquare, lineOf, type MatrixLike, matrixOf, type VectorLike } from '../arguments.ts';
import { stretched } from '../elementwise/broadcast.ts';
import { evaluate } from '../elementwise/evaluate.ts';
import { inverse } from '../linalg/solve.ts';
import { Matrix } from '../matrix.ts';
import { buildView, type Strided } from '../view.ts';

/** Σ aᵢᵢ */
export function trace(a: MatrixLike): number {
  const { data, offset, length, stride } = diagonalOf(matrixOf('trace', 'a', a));
  let total = 0;
  for (let i = 0; i < length; i++) total += data[offset + i * stride];
  return total;
}

/** xyᵀ */
export function outer(x: VectorLike | MatrixLike, y: VectorLike | MatrixLike): Matrix {
  const column = asColumn(lineOf('outer', 'x', x));
  const row = asRow(lineOf('outer', 'y', y));
  return new Matrix(
    buildView(column.rows, row.cols, (z) => evaluate('multiply', z, stretched(row, z), stretched(column, z))),
  );
}

/** A ⊗ B: the block matrix whose block (i, j) is aᵢⱼB. */
export function kron(a: MatrixLike, b: MatrixLike): Matrix {
  const left = matrixOf('kron', 'a', a);
  const right = matrixOf('kron', 'b', b);
  // Each element of the smaller factor scales all of the larger, into a block or a lattice of the result.
  const byBlocks = left.rows * left.cols <= right.rows * right.cols;
  const [small, large] = byBlocks ? [left, right] : [right, left];
  const partOf = (z: Strided, i: number, j: number): Strided =>
    byBlocks
      ? blockOf(z, i * right.rows, j * right.cols, right.rows, right.cols)
      : stridedMatrix(z.data, left.rows, left.cols, right.rows * z.rowStride, right.cols, indexOf(z, i, j));
  const fill = (z: Strided): void => {
    for (let i = 0; i < small.rows; i++) {
      for (let j = 0; j < small.cols; j++) {
        evaluate('multiply', partOf(z, i, j), large, stretched(blockOf(small, i, j, 1, 1), large));
      }
    }
  };
  return new Matrix(buildView(left.rows * right.rows, left.cols * right.cols, fill));
}

/** Aⁿ for any integer n, by repeated squaring. A negative n inverts A first, and throws as `inverse` does. */
export function matrixPower(a: MatrixLike, n: number): Matrix {
  return scope(() => {
    const given = toMatrix('matrixPower: a', a);
    checkSquare('matrixPower', 'a', given);
    checkInteger('matrixPower: n', n, Number.MIN_SAFE_INTEGER);
    if (n === 0) return Matrix.identity(given.rows);
    const base = n < 0 ? inverse(given) : given;
    let power = base.clone();
    let spare = newMatrix(base.rows, base.cols);
    for (const digit of Math.abs(n).toString(2).slice(1)) {
      power.matmul(power, { out: spare });
      if (digit === '1') spare.matmul(base, { out: power });
      else [power, spare] = [spare, power];
    }
    return power;
  });
}
