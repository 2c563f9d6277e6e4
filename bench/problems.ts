// The problems that only this benchmark sets. Those that the forkblas command sets too are in src/cli/measure.
import { checkEqual, type Dense, dense, mirrorLower, randomDense, transposeOf } from '../src/cli/measure/dense.ts';
import type { Problem } from '../src/cli/measure/problems.ts';
import type { Trial } from '../src/cli/measure/serve.ts';
import type { Work } from '../src/cli/measure/work.ts';

export const FACTORIZATIONS = ['solve', 'cholesky', 'qr', 'eigh', 'svd'] as const;

/** 'matmul' is a product that returns a new matrix. */
export type MatrixRoutine = (typeof FACTORIZATIONS)[number] | 'matmul';

/** How a library holds matrices, and its call for each routine, with results in the order that NumPy gives them. */
export interface MatrixLibrary<Held, Part> {
  hold(matrix: Dense): Held;
  /** The elements of one part of a result, row after row. */
  read(part: Part): Float64Array;
  routines: Record<MatrixRoutine, (a: Held, b: Held) => Part[]>;
  /** How many times LAPACK's bound its residuals may be. A peer that stops iterating sooner is still timed. */
  slack?: number;
  /** Frees an input or a part of a result, where the library needs that. */
  dispose?(value: Held | Part, n: number): void;
}

/** LAPACK's bound on residuals, in units of n·ε. */
const LAPACK_RATIO = 30;

/** The rows of the block that the benchmark's files repeat. */
export function fileBlock(): Dense<Float64Array> {
  return randomDense(2000, 20, 1);
}

export function addToDiagonal(matrix: Dense<Float64Array>, value: number): Dense<Float64Array> {
  for (let i = 0; i < matrix.rows; i++) matrix.data[i * (matrix.rows + 1)] += value;
  return matrix;
}

function matrixProblem({ routine, n }: Work, slack = 1): Problem<Float64Array[]> {
  const ratio = LAPACK_RATIO * n * slack;
  const a = randomDense(n, n, 1);
  const b = randomDense(n, routine === 'matmul' ? n : 1, 2);
  if (routine === 'cholesky' || routine === 'eigh') mirrorLower(a);
  if (routine === 'cholesky') addToDiagonal(a, n);
  const square = (values: Float64Array): Dense => dense(values, n, n);
  const diagonal = (values: Float64Array): Dense =>
    square(new Float64Array(n * n).map((_, at) => (at % (n + 1) === 0 ? values[at / (n + 1)] : 0)));
  const checkFactors = (factors: Dense[], ...orthogonal: Float64Array[]): void => {
    checkEqual(factors, [[a]], ratio);
    for (const q of orthogonal) checkEqual([transposeOf(square(q)), square(q)], [[]], ratio);
  };
  const checks: Record<MatrixRoutine, (parts: Float64Array[]) => void> = {
    matmul: ([c]) => checkEqual([square(c)], [[a, b]]),
    solve: ([x]) => checkEqual([a, dense(x, n, 1)], [[b]], ratio),
    cholesky: ([l]) => checkFactors([square(l), transposeOf(square(l))]),
    qr: ([q, r]) => checkFactors([square(q), square(r)], q),
    eigh: ([w, v]) => checkFactors([square(v), diagonal(w), transposeOf(square(v))], v),
    svd: ([u, s, vt]) => checkFactors([square(u), diagonal(s), square(vt)], u, vt),
  };
  return { a, b, check: checks[routine as MatrixRoutine] };
}

export function matrixTrials<Held, Part>(library: MatrixLibrary<Held, Part>): Record<string, (work: Work) => Trial> {
  const { hold, read, routines, dispose } = library;
  const trial = (work: Work): Trial<Part[]> => {
    const problem = matrixProblem(work, library.slack);
    const [a, b] = [hold(problem.a), hold(problem.b)];
    const routine = routines[work.routine as MatrixRoutine];
    const disposeAll = (values: (Held | Part)[]): void => {
      for (const value of values) dispose?.(value, work.n);
    };
    return {
      run: () => routine(a, b),
      check: (parts) => problem.check(parts.map(read)),
      discard: dispose && disposeAll,
      release: () => disposeAll([a, b]),
    };
  };
  return Object.fromEntries(Object.keys(routines).map((name) => [name, trial]));
}

export function checkIncrements(results: number[], count: number): void {
  if (results.length !== count || results.some((value, i) => value !== i + 1)) throw new Error('wrong results');
}

/** n tasks that each add 1 to their input. */
export function tasksTrial({ n }: Work, runAll: (inputs: number[]) => Promise<number[]>): Trial<number[]> {
  const inputs = Array.from({ length: n }, (_, i) => i);
  return { run: () => runAll(inputs), check: (results) => checkIncrements(results, n) };
}
