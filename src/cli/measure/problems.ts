// The inputs of each routine and the check of its result, which are the same for every contestant in JavaScript.
import { checkEqual, type Dense, dense, type Floats, fillRandom, randomDense, transposeOf } from './dense.ts';
import type { Work } from './work.ts';

export interface Problem<Result> {
  a: Dense;
  b: Dense;
  check(result: Result): void;
}

/** C = A·B, where `a` and `b` are the factors after any transposing. */
export function gemmProblem({ routine, n, m = n, k = n, columnMajor, transA, transB }: Work): Problem<Floats> {
  const Type = routine === 'sgemm' ? Float32Array : Float64Array;
  const a = dense(fillRandom(new Type(m * k), 1), m, k, !columnMajor === !transA);
  const b = dense(fillRandom(new Type(k * n), 2), k, n, !columnMajor === !transB);
  return { a, b, check: (c) => checkEqual([dense(c, m, n, !columnMajor)], [[a, b]]) };
}

/** y = A·b, or Aᵀ·b. */
export function gemvProblem({ n, transA }: Work): Problem<Floats> {
  const [a, b] = [randomDense(n, n, 1), randomDense(n, 1, 2)];
  return { a, b, check: (y) => checkEqual([dense(y, n, 1)], [[transA ? transposeOf(a) : a, b]]) };
}

/** a·b, where b is all ones for a sum. */
export function reductionProblem({ routine, n }: Work): Problem<number> {
  const a = randomDense(1, n, 1);
  const b = routine === 'sum' ? dense(new Float64Array(n).fill(1), n, 1) : randomDense(n, 1, 2);
  return { a, b, check: (total) => checkEqual([dense(Float64Array.of(total), 1, 1)], [[a, b]]) };
}
