import { alloc, argmax, configure, free, Matrix, scope, std, sum } from 'forkblas';
import { daxpy, ddot, dgemv, dger, dnrm2, dsymv, dtrmv, dtrsv, idamax } from 'forkblas/blas';
import { expect, test } from 'vitest';
import { seededRandom } from '../support/random.ts';

const n = 800;

/** Runs each kind of kernel, forwards and backwards, on arrays from `make`. */
function exercise(make) {
  const random = seededRandom(7);
  const [a, b, x, y] = [n * n, n * n, n, n].map(make);
  for (const array of [a, b, x, y]) for (let i = 0; i < array.length; i++) array[i] = random() / n;
  daxpy(n * n, 2, b, -1, a, 1);
  dger('row-major', n, n, 3, x, 1, y, -1, a, n);
  dgemv('row-major', 'transpose', n, n, 1, a, n, x, 1, 1, y, -1);
  dgemv.ndarray('no-transpose', n, n, 1, a, -n, -1, n * n - 1, y, 1, 0, 1, x, 1, 0);
  dsymv('row-major', 'lower', n, 1, a, n, x, 1, 1, y, 1);
  dtrmv('row-major', 'upper', 'transpose', 'unit', n, a, n, y, 1);
  dtrsv('row-major', 'lower', 'no-transpose', 'unit', n, a, n, y, 1);
  const columns = sum(Matrix.fromFlat(n, n, a), { axis: 0 });
  return [ddot(n * n, a, 1, b, -1), dnrm2(n * n, a, 1), idamax(n * n, a, -1), std(a), argmax(a), ...y, ...columns];
}

test.each([
  ['across', 2 ** 31 - 2 ** 22],
  ['above', 3.5 * 2 ** 30],
])('operands %s the 2 GiB address give the bits that ordinary arrays do', (_where, start) => {
  configure({ threads: 2 });
  const expected = scope(() => exercise((length) => new Float64Array(length)));
  const filler = alloc(start / 8);
  const ends = [];
  const actual = scope(() =>
    exercise((length) => {
      const array = alloc(length);
      ends.push(array.byteOffset + array.byteLength);
      return array;
    }),
  );
  free(filler);
  expect(ends[1]).toBeGreaterThan(2 ** 31);
  expect(actual).toEqual(expected);
});

test('ordinary arrays that together exceed the heap are staged', () => {
  const length = 2.25 * 2 ** 27;
  // Pages that are only read cost no memory.
  const [x, y] = [new Float64Array(length), new Float64Array(length)];
  for (const at of [0, 2 ** 28 + 1, length - 1]) [x[at], y[at]] = [2, 3];
  x[length - 2] = 5;
  expect([ddot(length, x, 1, y, 1), sum(x), argmax(x)]).toEqual([18, 11, length - 2]);
  expect([...dgemv('row-major', 'no-transpose', 1, length, 1, x, length, y, 1, 0, new Float64Array(1), 1)]).toEqual([
    18,
  ]);
});
