import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { alloc, free } from 'forkblas';
import {
  daxpy,
  dcopy,
  ddot,
  dgemv,
  dger,
  dnrm2,
  drot,
  drotg,
  drotm,
  dscal,
  dswap,
  dsymv,
  dsyr,
  dsyr2,
  dtrmv,
  dtrsv,
  sdot,
} from 'forkblas/blas';
import { expect, test } from 'vitest';
import { overlaps, overlapsItself, overlapsTriangle } from '../../src/blas/overlap.ts';
import { indexOf, stridedMatrix } from '../../src/heap/strided.ts';

const ones = (length) => new Float64Array(length).fill(1);
const ROWS = 'row-major';
const PLAIN = 'no-transpose';

function freed() {
  const array = alloc(9);
  free(array);
  return array;
}

test.each(
  [
    [(y) => daxpy(3, 1, [1, 2, 3], 1, y, 1), TypeError, 'daxpy: x must be a Float64Array; got an Array'],
    [(y) => sdot(3, new Float32Array(3), 1, y, 1), TypeError, 'sdot: y must be a Float32Array; got a Float64Array'],
    [(y) => daxpy(3, '2', ones(3), 1, y, 1), TypeError, 'daxpy: alpha must be a number; got "2"'],
    [(y) => daxpy(2.5, 1, ones(3), 1, y, 1), TypeError, 'daxpy: N must be an integer; got 2.5'],
    [(y) => daxpy(3n, 1, ones(3), -1, y, 1), TypeError, 'daxpy: N must be an integer; got 3n'],
    [(y) => dcopy(3, ones(4), 2, y, 1), RangeError, 'dcopy: x is too short: it needs 5 elements and has 4'],
    [(y) => dswap(3, y, 1, ones(4), -2), RangeError, 'dswap: y is too short'],
    [(y) => dscal(3, 2, y), TypeError, 'dscal: strideX must be an integer; got undefined'],
    [(y) => dscal.ndarray(3, 2, y, 1), TypeError, 'dscal: offsetX must be an integer'],
    [(y) => dscal.ndarray(3, 2, y, -1, 1), RangeError, 'dscal: x would be read at index -1'],
    [(y) => daxpy(3, 1, freed(), 1, y, 1), TypeError, 'daxpy: x was freed'],
    [(y) => daxpy(3, 1, y.subarray(1), 1, y, 1), RangeError, 'daxpy: y overlaps x'],
    [(y) => dcopy(3, y, -1, y, 1), RangeError, 'dcopy: y overlaps x'],
    [(y) => drot(3, y, 1, y, 1, 0, 1), RangeError, 'drot: y overlaps x'],
    [(y) => drot(3, ones(3), 1, y, 1, 0), TypeError, 'drot: s must be a number'],
    [(y) => drotm(3, ones(3), 1, y, 1, ones(4)), RangeError, 'drotm: param is too short'],
    [(y) => drotm(3, ones(3), 1, y, 1, ones(5).fill(3)), RangeError, 'drotm: param[0], the flag, must be'],
    [(y) => drotg.assign(1, 2, y, 3, 0), RangeError, 'drotg: out is too short'],
    [(y) => dgemv('rows', PLAIN, 3, 3, 1, ones(9), 3, ones(3), 1, 0, y, 1), TypeError, 'dgemv: order must be'],
    [(y) => dgemv(ROWS, 'T', 3, 3, 1, ones(9), 3, ones(3), 1, 0, y, 1), TypeError, 'dgemv: trans must be'],
    [(y) => dgemv(ROWS, PLAIN, -3, 3, 1, ones(9), 3, ones(3), 1, 0, y, 1), RangeError, 'dgemv: M must be at least 0'],
    [
      (y) => dgemv(ROWS, PLAIN, 2, 3, 1, ones(9), 2, ones(3), 1, 0, y, 1),
      RangeError,
      'dgemv: lda must be at least 3; got 2',
    ],
    [(y) => dgemv(ROWS, PLAIN, 3, 3, 1, ones(8), 3, ones(3), 1, 0, y, 1), RangeError, 'dgemv: A is too short'],
    [(y) => dgemv(ROWS, 'transpose', 3, 2, 1, ones(6), 2, ones(2), 1, 0, y, 1), RangeError, 'dgemv: x is too short'],
    [(y) => dgemv(ROWS, PLAIN, 3, 3, 1, ones(9), 3, ones(3), 1, 0, y, 0), RangeError, 'dgemv: strideY must not be 0'],
    [(y) => dgemv(ROWS, PLAIN, 3, 3, 1, ones(9), 3, y, 1, 0, y, 1), RangeError, 'dgemv: y overlaps x'],
    [(y) => dgemv(ROWS, PLAIN, 3, 3, 1, y, 3, ones(3), 1, 0, y.subarray(6), 1), RangeError, 'dgemv: y overlaps A'],
    [
      (y) => dgemv.ndarray(PLAIN, 3, 3, 1, ones(9), 3, null, 0, ones(3), 1, 0, 0, y, 1, 0),
      TypeError,
      'dgemv: strideA2 must be an integer',
    ],
    [
      (y) => dsymv(ROWS, 'U', 3, 1, ones(9), 3, ones(3), 1, 0, y, 1),
      TypeError,
      "dsymv: uplo must be 'upper' or 'lower'",
    ],
    [(y) => dsymv(ROWS, 'upper', 3, 1, y, 3, ones(3), 1, 0, y, 1), RangeError, 'dsymv: y overlaps A'],
    [(y) => dger(ROWS, 3, 3, 1, ones(3), 1, y, 1, y, 3), RangeError, 'dger: A overlaps y'],
    [(y) => dger.ndarray(3, 3, 1, ones(3), 1, 0, ones(3), 1, 0, y, 2, 1, 0), RangeError, 'dger: A overlaps itself'],
    [(y) => dsyr(ROWS, 'lower', 3, 1, y, 3, y, 3), RangeError, 'dsyr: A overlaps x'],
    [(y) => dsyr2(ROWS, 'lower', 3, 1, ones(3), 1, ones(2), 1, y, 3), RangeError, 'dsyr2: y is too short'],
    [
      (y) => dtrmv(ROWS, 'upper', PLAIN, true, 3, ones(9), 3, y, 1),
      TypeError,
      "dtrmv: diag must be 'unit' or 'non-unit'",
    ],
    [(y) => dtrsv(ROWS, 'upper', PLAIN, 'non-unit', 3, y, 3, y, 3), RangeError, 'dtrsv: x overlaps A'],
  ].map(([call, type, message]) => [message, call, type]),
)('%s, with the output untouched', (message, call, type) => {
  for (const output of [ones(9), alloc(9).fill(1)]) {
    expect(() => call(output)).toThrow(type);
    expect(() => call(output)).toThrow(message);
    expect([...output]).toEqual([...ones(9)]);
  }
});

test('parts of one array that share no element are fine', () => {
  for (const a of [new Float64Array(9), alloc(9)]) {
    const reset = () => a.set([1, 2, 3, 4, 5, 6, 7, 8, 9]);
    reset();
    expect([...daxpy(4, 1, a, 2, a.subarray(1), 2)]).toEqual([3, 3, 7, 5, 11, 7, 15, 9]);
    reset();
    dger.ndarray(2, 2, -1, a, 3, 3, a, 1, 1, a, 3, 1, 4);
    expect([...a]).toEqual([1, 2, 3, 4, -3, -6, 7, -6, -12]);
    reset();
    dtrmv(ROWS, 'upper', PLAIN, 'unit', 3, a, 3, a, 3);
    expect([...a]).toEqual([30, 2, 3, 46, 5, 6, 7, 8, 9]);
  }
});

test('an overlap is seen between views made before and after the heap grew', () => {
  const before = alloc(8);
  const large = alloc(2 ** 22);
  const after = new Float64Array(large.buffer, before.byteOffset + 8, 4);
  expect(after.buffer).not.toBe(before.buffer);
  expect(() => dcopy(4, before, 1, after, 1)).toThrow('y overlaps x');
  free(large);
});

test('arrays from another realm, and in a SharedArrayBuffer of their own, work', () => {
  expect(dnrm2(2, runInNewContext('Float64Array.of(3, 4)'), 1)).toBe(5);
  const shared = new Float64Array(new SharedArrayBuffer(8 * 1001), 8).fill(2);
  expect(ddot(1000, dscal(1000, 2, shared, 1), 1, ones(1000), 1)).toBe(4000);
});

const data = new Float64Array(400);
const stride = fc.oneof(fc.integer({ min: -13, max: 13 }), fc.constantFrom(1, 7));
const matrices = fc
  .tuple(fc.nat(5), fc.nat(5), stride, stride, fc.integer({ min: 150, max: 190 }), fc.nat(3))
  .map(([rows, cols, down, across, offset, skip]) =>
    stridedMatrix(data.subarray(skip), rows, cols, down, across, offset),
  );

function positions(a, wanted = () => true) {
  const found = [];
  for (let i = 0; i < a.rows; i++) {
    for (let j = 0; j < a.cols; j++) if (wanted(i, j)) found.push(a.data.byteOffset / 8 + indexOf(a, i, j));
  }
  return found;
}

test('the overlap tests agree with listing every element', () => {
  const property = fc.property(matrices, matrices, (a, b) => {
    const inB = new Set(positions(b));
    const meets = (list) => list.some((position) => inB.has(position));
    const square = { ...a, cols: a.rows };
    return (
      overlaps(a, b) === meets(positions(a)) &&
      overlapsItself(b) === inB.size < b.rows * b.cols &&
      overlapsTriangle('upper', 'unit', square, b) === meets(positions(square, (i, j) => j > i)) &&
      overlapsTriangle('lower', 'non-unit', square, b) === meets(positions(square, (i, j) => j <= i))
    );
  });
  fc.assert(property, { seed: 4, numRuns: 8000 });
});
