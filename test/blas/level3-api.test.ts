// The public routines: their conventions, their agreement with @stdlib/blas, and what they refuse.
import stdlibDgemm from '@stdlib/blas/base/dgemm/lib/index.js';
import stdlibSgemm from '@stdlib/blas/base/sgemm/lib/index.js';
import fc from 'fast-check';
import { alloc, free, scope } from 'forkblas';
import { dgemm, dsymm, dsyr2k, dsyrk, dtrmm, dtrsm, sgemm } from 'forkblas/blas';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../support/random.ts';
import { elementsOf, entriesOf, inTriangle, isPaddingIntact, LAYOUTS, matrixOf } from './level3-support.ts';

const N = 'no-transpose';
const size = fc.integer({ min: 0, max: 14 });
const problem = fc.record({
  order: fc.constantFrom('row-major', 'column-major'),
  transA: fc.constantFrom(N, 'transpose', 'conjugate-transpose'),
  transB: fc.constantFrom(N, 'transpose'),
  side: fc.constantFrom('left', 'right'),
  uplo: fc.constantFrom('upper', 'lower'),
  diag: fc.constantFrom('unit', 'non-unit'),
  m: size,
  n: size,
  k: size,
  alpha: fc.constantFrom(1, -2, 0.5, 0),
  beta: fc.constantFrom(0, 1, -0.5),
  ndarray: fc.boolean(),
  heap: fc.boolean(),
  seed: fc.nat(),
});

/**
 * Checks `check` on random problems. Elements are small integers, so that every result is exact. `matrix` makes an
 * operand as stored, and `call` passes operands as the chosen form wants them.
 */
function forAll(check, type = Float64Array) {
  const run = (p) => {
    const random = seededRandom(p.seed);
    const integer = () => Math.floor(random() * 9) - 4;
    const matrix = (rows, cols, trans = N, entry = integer) => {
      const padded = p.order === 'row-major' ? 'padded rows' : 'padded columns';
      const layout = p.ndarray ? LAYOUTS.slice(2)[Math.floor(random() * 5)] : padded;
      return matrixOf(trans === N ? rows : cols, trans === N ? cols : rows, entry, { layout, heap: p.heap, type });
    };
    const spread = (a) => {
      if (!a?.data) return [a];
      if (p.ndarray) return [a.data, a.rowStride, a.colStride, a.offset];
      return [a.data.subarray(a.offset), Math.max(a.rowStride, a.colStride)];
    };
    const call = (routine, ...args) => {
      const flat = args.flatMap(spread);
      const returned = p.ndarray ? routine.ndarray(...flat) : routine(p.order, ...flat);
      expect(returned).toBe(flat.findLast(ArrayBuffer.isView));
    };
    check({ ...p, integer, matrix, call });
  };
  fc.assert(
    fc.property(problem, (p) => scope(() => run(p))),
    { seed: 3, numRuns: 200 },
  );
}

function op(a, trans) {
  const entries = entriesOf(a);
  return trans === N ? entries : (i, j) => entries(j, i);
}

function dot(inner, a, b, i, j) {
  let sum = 0;
  for (let p = 0; p < inner; p++) sum += a(i, p) * b(p, j);
  return sum;
}

function expectMatrix(a, entry) {
  const signless = (matrix) => elementsOf(matrix).map((value) => value + 0);
  expect(signless(a)).toEqual(signless(matrixOf(a.rows, a.cols, entry)));
  expect(isPaddingIntact(a)).toBe(true);
}

describe('conventions', () => {
  test.each([
    ['dgemm', dgemm, stdlibDgemm, Float64Array],
    ['sgemm', sgemm, stdlibSgemm, Float32Array],
  ])('%s agrees with @stdlib/blas', (_, ours, theirs, type) => {
    forAll(({ transA, transB, m, n, k, alpha, beta, matrix, call }) => {
      const [a, b, c] = [matrix(m, k, transA), matrix(k, n, transB), matrix(m, n)];
      const expected = { ...c, data: c.data.slice() };
      // @stdlib/blas checks the leading dimension of a conjugate transpose wrongly.
      call(theirs, transA === N ? N : 'transpose', transB, m, n, k, alpha, a, b, beta, expected);
      call(ours, transA, transB, m, n, k, alpha, a, b, beta, c);
      expectMatrix(c, entriesOf(expected));
    }, type);
  });

  test('dsymm', () => {
    forAll(({ side, uplo, m, n, alpha, beta, matrix, call }) => {
      const order = side === 'left' ? m : n;
      const [a, b, c] = [matrix(order, order), matrix(m, n), matrix(m, n)];
      const [stored, other, before] = [a, b, c].map(entriesOf);
      const whole = (i, j) => (inTriangle(uplo, i, j) ? stored(i, j) : stored(j, i));
      const [left, right] = side === 'left' ? [whole, other] : [other, whole];
      call(dsymm, side, uplo, m, n, alpha, a, b, beta, c);
      expectMatrix(c, (i, j) => alpha * dot(order, left, right, i, j) + beta * before(i, j));
    });
  });

  test.each(['dsyrk', 'dsyr2k'])('%s', (name) => {
    forAll(({ uplo, transA, n, k, alpha, beta, matrix, call }) => {
      const [a, b, c] = [matrix(n, k, transA), matrix(n, k, transA), matrix(n, n)];
      const [x, y, before] = [op(a, transA), op(b, transA), entriesOf(c)];
      const rows = (first, second, i, j) => dot(k, first, (p, col) => second(col, p), i, j);
      const update = (i, j) => (name === 'dsyrk' ? rows(x, x, i, j) : rows(x, y, i, j) + rows(y, x, i, j));
      if (name === 'dsyrk') call(dsyrk, uplo, transA, n, k, alpha, a, beta, c);
      else call(dsyr2k, uplo, transA, n, k, alpha, a, b, beta, c);
      expectMatrix(c, (i, j) => (inTriangle(uplo, i, j) ? alpha * update(i, j) + beta * before(i, j) : before(i, j)));
    });
  });

  test('dtrmm multiplies, and dtrsm exactly undoes it', () => {
    forAll(({ side, uplo, transA, diag, m, n, alpha, integer, matrix, call }) => {
      const order = side === 'left' ? m : n;
      // 49 times its rounded reciprocal is not 1.
      const a = matrix(order, order, N, (i, j) => (i === j ? 49 : integer()));
      const b = matrix(m, n);
      const [stored, before] = [entriesOf(a), entriesOf(b)];
      const used = (i, j) => (i === j && diag === 'unit' ? 1 : inTriangle(uplo, i, j) ? stored(i, j) : 0);
      const triangle = op(matrixOf(order, order, used), transA);
      const [left, right] = side === 'left' ? [triangle, before] : [before, triangle];
      call(dtrmm, side, uplo, transA, diag, m, n, alpha, a, b);
      expectMatrix(b, (i, j) => alpha * dot(order, left, right, i, j));
      call(dtrsm, side, uplo, transA, diag, m, n, 2, a, b);
      expectMatrix(b, (i, j) => 2 * alpha * before(i, j));
    });
  });
});

describe('special values', () => {
  const filled = (n, value) => new Float64Array(n * n).fill(value);

  test.each([2, 19])('an empty sum is +0, and 0 × NaN is NaN, at n = %i', (n) => {
    expect(dgemm('row-major', N, N, n, n, n, -1, filled(n, 0), n, filled(n, 1), n, 0, filled(n, 5), n)).toEqual(
      filled(n, 0),
    );
    const product = dgemm('row-major', N, N, n, n, n, 1, filled(n, 0), n, filled(n, Number.NaN), n, 0, filled(n, 5), n);
    expect(product).toEqual(filled(n, Number.NaN));
  });

  test.each([
    ['dtrmm', dtrmm],
    ['dtrsm', dtrsm],
  ])('%s keeps an infinity from the rows above it', (_, routine) => {
    const n = 9;
    const b = filled(n, 1).fill(Number.POSITIVE_INFINITY, 8 * n);
    routine('row-major', 'left', 'lower', N, 'non-unit', n, n, 1, filled(n, 1), n, b, n);
    expect(b.findIndex((value) => !Number.isFinite(value))).toBe(8 * n);
  });

  test('dtrsm divides by a subnormal pivot', () => {
    const b = Float64Array.of(3 * 2 ** -1060);
    dtrsm('row-major', 'left', 'lower', N, 'non-unit', 1, 1, 1, Float64Array.of(2 ** -1060), 1, b, 1);
    expect(b[0]).toBe(3);
  });

  test('an input may repeat its elements through a stride of 0', () => {
    const n = 20;
    const row = Float64Array.from({ length: n }, (_, j) => j);
    const c = dgemm.ndarray(N, N, n, n, n, 1, Float64Array.of(2), 0, 0, 0, row, 0, 1, 0, 0, filled(n, 5), n, 1, 0);
    expect(c).toEqual(filled(n, 0).map((_, at) => 2 * n * (at % n)));
  });
});

describe('refusals', () => {
  const SIGNATURES = [
    ['dgemm', dgemm, 'order transA transB M N K alpha A lda B ldb beta C ldc'],
    ['dsymm', dsymm, 'order side uplo M N alpha A lda B ldb beta C ldc'],
    ['dsyrk', dsyrk, 'order uplo trans N K alpha A lda beta C ldc'],
    ['dsyr2k', dsyr2k, 'order uplo trans N K alpha A lda B ldb beta C ldc'],
    ['dtrmm', dtrmm, 'order side uplo transA diag M N alpha A lda B ldb'],
    ['dtrsm', dtrsm, 'order side uplo transA diag M N alpha A lda B ldb'],
  ].flatMap(([name, routine, names]) => {
    const strided = names.replace('order ', '').replace(/([ABC]) ld./g, '$1 stride$11 stride$12 offset$1');
    return [
      [name, routine, names.split(' ')],
      [`${name}.ndarray`, routine.ndarray, strided.split(' ')],
    ];
  });

  /** For each kind of argument: a good value for a 3 × 3 problem, then bad ones with the class of their error. */
  const KINDS = [
    [/^order/, () => 'row-major', ['rows', TypeError]],
    [/^trans/, () => N, ['T', TypeError], [undefined, TypeError]],
    [/^side/, () => 'left', ['L', TypeError]],
    [/^uplo/, () => 'lower', ['both', TypeError]],
    [/^diag/, () => 'unit', [true, TypeError]],
    [/^[MNK]$/, () => 3, [-1, RangeError], [2.5, TypeError], ['3', TypeError]],
    [/^alpha|^beta/, () => 2, ['2', TypeError], [undefined, TypeError]],
    [
      /^[ABC]$/,
      () => new Float64Array(9).fill(1),
      [new Float64Array(8), RangeError],
      [new Float32Array(9), TypeError],
      [Array(9).fill(1), TypeError],
      [null, TypeError],
    ],
    [/^ld/, () => 3, [2, RangeError], [3.5, TypeError]],
    [/^stride.1/, () => 3, [Number.NaN, TypeError]],
    [/^stride.2/, () => 1, [0.5, TypeError]],
    [/^offset/, () => 0, [undefined, TypeError]],
  ];
  const kindOf = (name) => KINDS.find(([pattern]) => pattern.test(name));

  function thrownBy(routine, names, changes) {
    const args = names.map((name) => (name in changes ? changes[name] : kindOf(name)[1]()));
    const arrays = args.filter(ArrayBuffer.isView);
    const before = arrays.map((array) => array.slice());
    try {
      routine(...args);
    } catch (error) {
      expect(arrays).toEqual(before);
      return error;
    }
  }

  test.each(SIGNATURES)('%s names each bad argument, and writes nothing', (title, routine, names) => {
    expect(thrownBy(routine, names, {})).toBeUndefined();
    for (const name of names) {
      for (const [value, kind] of kindOf(name).slice(2)) {
        const error = thrownBy(routine, names, { [name]: value });
        expect(error, `${name} = ${value}`).toBeInstanceOf(kind);
        expect(error.message).toMatch(`${title.split('.')[0]}: ${name} `);
      }
    }
  });

  test.each(SIGNATURES)('%s refuses an output that overlaps an input, or was freed', (_, routine, names) => {
    const inputs = names.filter((name) => /^[ABC]$/.test(name));
    const output = inputs.pop();
    for (const input of inputs) {
      const both = new Float64Array(10).fill(1);
      const error = thrownBy(routine, names, { [input]: both, [output]: both.subarray(1) });
      expect(error).toBeInstanceOf(RangeError);
      expect(error.message).toMatch(`${output} overlaps ${input}`);
    }
    const freed = alloc(9);
    free(freed);
    expect(thrownBy(routine, names, { [output]: freed }).message).toMatch(`${output} was freed`);
    if (!names.includes('offsetA')) return;
    expect(thrownBy(routine, names, { [`stride${output}1`]: 1 }).message).toMatch(`${output} overlaps itself`);
    expect(thrownBy(routine, names, { strideA1: -3 })).toBeInstanceOf(RangeError);
  });

  test('dgemm throws the error classes that @stdlib/blas throws', () => {
    const [[, , plain], [, , strided]] = SIGNATURES;
    const faults = [{ order: 'x' }, { transA: 'x' }, { transB: 'x' }, { M: -1 }, { N: -1 }, { K: -1 }];
    for (const fault of [...faults, { lda: 2 }, { ldb: 2 }, { ldc: 2 }]) {
      expect(thrownBy(dgemm, plain, fault).name).toBe(thrownBy(stdlibDgemm, plain, fault).name);
    }
    for (const fault of [...faults.slice(1), { strideC1: 0 }, { strideC2: 0 }]) {
      expect(thrownBy(dgemm.ndarray, strided, fault).name).toBe(thrownBy(stdlibDgemm.ndarray, strided, fault).name);
    }
  });

  test('arrays that dgemm accepted before are still checked in other roles and sizes', () => {
    const [[, , names]] = SIGNATURES;
    const [A, B, C] = [1, 2, 3].map((value) => new Float64Array(9).fill(value));
    expect(thrownBy(dgemm, names, { A, B, C })).toBeUndefined();
    expect(thrownBy(dgemm, names, { A, B: C, C }).message).toMatch('C overlaps B');
    expect(thrownBy(dgemm, names, { A, B, C, ldc: 4 }).message).toMatch('C is too short');
  });

  test.each([false, true])('disjoint blocks of one array are accepted (heap: %s)', (heap) => {
    scope(() => {
      const n = 12;
      const all = (heap ? alloc(3 * n * n) : new Float64Array(3 * n * n)).fill(1);
      dgemm('row-major', N, N, n, n, n, 1, all, 3 * n, all.subarray(n), 3 * n, 1, all.subarray(2 * n), 3 * n);
      expect([...all]).toEqual(Array.from(all, (_, at) => (at % (3 * n) < 2 * n ? 1 : n + 1)));
    });
  });
});
