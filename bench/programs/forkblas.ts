// forkblas as a contestant: the trials of its own command, and those that only this benchmark runs.
import { cholesky, commonPool, eigh, Matrix, qr, scope, solve, svd, task } from 'forkblas';
import { dsymm, dsyr2k, dsyrk, dtrmm, dtrsm } from 'forkblas/blas';
import { checkEqual, type Dense, dense, mirrorLower, randomDense, transposeOf } from '../../src/cli/measure/dense.ts';
import { gemmProblem } from '../../src/cli/measure/problems.ts';
import { serve, type Trial } from '../../src/cli/measure/serve.ts';
import { forkblasEntrant, onHeap } from '../../src/cli/measure/trials.ts';
import type { Work } from '../../src/cli/measure/work.ts';
import { addToDiagonal, matrixTrials, tasksTrial } from '../problems.ts';

/** Nobody disposes of a matrix as small as this, so it is left to the collector, as ml-matrix's are. */
const SMALL = 16;

const increment = task((x: number): number => x + 1);

function matrixOf({ rows, cols, data }: Dense): Matrix {
  return Matrix.fromFlat(rows, cols, data as Float64Array);
}

/** Lower triangular, and so near the identity that applying it in place again and again keeps B in range. */
function nearIdentity(n: number): Dense {
  const { data } = randomDense(n, n, 1);
  const lower = data.map((value, at) => (at % n <= at / n ? value * 1e-6 : 0));
  return addToDiagonal(dense(lower, n, n), 1);
}

function level3Trial({ routine, n }: Work): Trial<Float64Array> {
  const a = routine.startsWith('dtr') ? nearIdentity(n) : mirrorLower(randomDense(n, n, 1));
  const b = randomDense(n, n, 2);
  const bT = transposeOf(b);
  const square = (values: Float64Array): Dense => dense(values, n, n);
  return onHeap([a.data, b.data, new Float64Array(n * n)], ([A, B, C]) => {
    const trials: Record<string, Trial<Float64Array>> = {
      dsymm: {
        run: () => dsymm('row-major', 'left', 'lower', n, n, 1, A, n, B, n, 0, C, n),
        check: (c) => checkEqual([square(c)], [[a, b]]),
      },
      dsyrk: {
        run: () => dsyrk('row-major', 'lower', 'no-transpose', n, n, 1, B, n, 0, C, n),
        check: (c) => checkEqual([mirrorLower(square(c))], [[b, bT]]),
      },
      dsyr2k: {
        run: () => dsyr2k('row-major', 'lower', 'no-transpose', n, n, 1, A, n, B, n, 0, C, n),
        check: (c) =>
          checkEqual(
            [mirrorLower(square(c))],
            [
              [a, bT],
              [b, a],
            ],
          ),
      },
      dtrmm: {
        run: () => dtrmm('row-major', 'left', 'lower', 'no-transpose', 'non-unit', n, n, 1, A, n, B, n),
        check: (product) => checkEqual([square(product)], [[a, b]]),
      },
      dtrsm: {
        run: () => dtrsm('row-major', 'left', 'lower', 'no-transpose', 'non-unit', n, n, 1, A, n, B, n),
        check: (x) => checkEqual([a, square(x)], [[b]]),
      },
    };
    return trials[routine];
  });
}

/** A product in a loop that keeps its memory flat, by one of the two means. */
function loopTrial(work: Work): Trial<Matrix> {
  const problem = gemmProblem(work);
  const [a, b, out] = [matrixOf(problem.a), matrixOf(problem.b), Matrix.zeros(work.n, work.n)];
  const inScope = (): Matrix => {
    scope(() => void a.matmul(b));
    return out;
  };
  const usesOut = work.routine === 'matmul with out';
  return {
    run: usesOut ? () => a.matmul(b, { out }) : inScope,
    check: (c) => problem.check(usesOut ? c.toFlat() : scope(() => a.matmul(b).toFlat())),
    release: () => [a, b, out].map((matrix) => matrix.dispose()),
  };
}

const linearAlgebra = matrixTrials<Matrix, Matrix | Float64Array>({
  hold: matrixOf,
  read: (part) => (part instanceof Matrix ? part.toFlat() : part),
  routines: {
    matmul: (a, b) => [a.matmul(b)],
    solve: (a, b) => [solve(a, b)],
    cholesky: (a) => [cholesky(a)],
    qr(a) {
      // The scope frees the reflectors that a factorization keeps for solving.
      return scope(() => {
        const { q, r } = qr(a);
        return [q, r];
      });
    },
    eigh(a) {
      const { values, vectors } = eigh(a);
      return [values, vectors];
    },
    svd(a) {
      const { u, s, vt } = svd(a);
      return [u, s, vt];
    },
  },
  dispose(value, n) {
    if (n > SMALL && value instanceof Matrix) value.dispose();
  },
});

await serve(() => {
  const { version, trials } = forkblasEntrant();
  return {
    version,
    trials: {
      ...trials,
      ...linearAlgebra,
      ...Object.fromEntries(['dsymm', 'dsyrk', 'dsyr2k', 'dtrmm', 'dtrsm'].map((name) => [name, level3Trial])),
      'matmul with out': loopTrial,
      'matmul in scope': loopTrial,
      tasks: (work) => tasksTrial(work, (inputs) => commonPool().submitAll(increment, inputs)),
    },
  };
});
