import { inspect } from 'node:util';
import { alloc, free, Matrix } from 'forkblas';
import { describe, expect, it } from 'vitest';
import { mismatch, table } from './support.ts';

const ROWS = table(2, 3, (i, j) => 3 * i + j + 1);

describe('making a matrix', () => {
  it('copies nested arrays, typed rows, flat arrays in either order, and another matrix', () => {
    const made = [
      Matrix.from(ROWS),
      Matrix.from([Int8Array.of(1, 2, 3), Float32Array.of(4, 5, 6)]),
      Matrix.from(Matrix.from(ROWS)),
      Matrix.fromFlat(2, 3, [1, 2, 3, 4, 5, 6]),
      Matrix.fromFlat(2, 3, Float64Array.of(1, 4, 2, 5, 3, 6), { order: 'column-major' }),
      Matrix.fromFunction(2, 3, (i, j) => ROWS[i][j]),
    ];
    expect(made.map((m) => m.toArray())).toEqual(made.map(() => ROWS));
    const flat = Float64Array.of(1, 2);
    Matrix.fromFlat(1, 2, flat).set(0, 0, 9);
    expect(flat[0]).toBe(1);
  });

  it('wraps an array without copying it', () => {
    const array = Float64Array.of(1, 4, 2, 5, 3, 6);
    const m = Matrix.wrap(2, 3, array, { order: 'column-major' });
    expect(m.toArray()).toEqual(ROWS);
    m.set(1, 0, 9);
    expect(array[1]).toBe(9);
  });

  it.each([3, 12, 40])('fills %i columns, also in memory that was used before', (n) => {
    Matrix.full(n, n, 7).dispose();
    expect(
      mismatch(
        Matrix.zeros(n, n),
        table(n, n, () => 0),
      ),
    ).toBeUndefined();
    expect(
      mismatch(
        Matrix.ones(2, n),
        table(2, n, () => 1),
      ),
    ).toBeUndefined();
    expect(
      mismatch(
        Matrix.full(2, n, -0),
        table(2, n, () => -0),
      ),
    ).toBeUndefined();
    expect(
      mismatch(
        Matrix.identity(n + 2, n),
        table(n + 2, n, (i, j) => +(i === j)),
      ),
    ).toBeUndefined();
    const values = Array.from({ length: n }, (_, i) => i + 1);
    expect(
      mismatch(
        Matrix.diagonal(values),
        table(n, n, (i, j) => (i === j ? i + 1 : 0)),
      ),
    ).toBeUndefined();
  });

  it('makes rows, columns and empty shapes', () => {
    expect(Matrix.rowVector([1, 2]).toArray()).toEqual([[1, 2]]);
    expect(Matrix.columnVector([1, 2]).toArray()).toEqual([[1], [2]]);
    expect(Matrix.from([])).toMatchObject({ rows: 0, cols: 0 });
    expect(Matrix.from([[], []]).toArray()).toEqual([[], []]);
    expect(Matrix.zeros(0, 3).transpose().toArray()).toEqual([[], [], []]);
  });

  // biome-ignore format: a table
  it.each([
    [() => Matrix.from([[1, 2], [3]]), RangeError, /row 1 has length 1, but row 0 has length 2/],
    [() => Matrix.from([[1, 2], [3, '4']]), TypeError, /row 1, column 1 must be a number; got "4"/],
    [() => Matrix.from([[1, null]]), TypeError, /row 0, column 1 must be a number; got null/],
    [() => Matrix.from([new Array(2)]), TypeError, /row 0, column 0 must be a number; got undefined/],
    [() => Matrix.from([BigInt64Array.of(1n)]), TypeError, /row 0, column 0 must be a number; got 1n/],
    [() => Matrix.from([[1], 'a']), TypeError, /row 1 must be an array of numbers/],
    [() => Matrix.from([1, 2]), TypeError, /use Matrix.fromFlat/],
    [() => Matrix.from('12'), TypeError, /must be a Matrix or an array of rows/],
    [() => Matrix.fromFlat(2, 2, [1, 2, 3]), RangeError, /values must have 4 elements for a 2×2 matrix; got 3/],
    [() => Matrix.fromFlat(1, 2, [1, '2']), TypeError, /values\[1\] must be a number/],
    [() => Matrix.fromFlat(1, 1, [1], { order: 'C' }), TypeError, /order must be 'row-major' or/],
    [() => Matrix.wrap(1, 1, [1]), TypeError, /values must be a Float64Array/],
    [() => Matrix.fromFunction(2, 2, (i) => (i ? undefined : 0)), TypeError, /got undefined for row 1, column 0/],
    [() => Matrix.zeros(-1, 2), RangeError, /rows must be at least 0/],
    [() => Matrix.zeros(2), TypeError, /cols must be an integer; got undefined/],
    [() => Matrix.zeros(1e9, 1e9), RangeError, /cannot allocate a matrix of 1000000000000000000 elements/],
    [() => Matrix.full(1, 1, '1'), TypeError, /value must be a number/],
    [() => Matrix.random(1, 1, { sead: 1 }), TypeError, /has no "sead"/],
    [() => Matrix.random(1, 1, { seed: 0.5 }), TypeError, /seed must be an integer/],
    [() => Matrix.random(1, 1, { min: 1 }), RangeError, /max must be greater than min/],
    [() => Matrix.randomNormal(1, 1, { std: -1 }), RangeError, /std must be at least 0/],
    [() => new Matrix([[1]]), TypeError, /Matrix.from/],
    [() => Matrix.from(ROWS).get(2, 0), RangeError, /get: row 2 is out of range for a 2×3 matrix/],
    [() => Matrix.from(ROWS).get(0, -1), RangeError, /get: column -1 is out of range/],
    [() => Matrix.from(ROWS).get(0.5, 0), TypeError, /get: row must be an integer; got 0.5/],
    [() => Matrix.from(ROWS).set(0, 1, '1'), TypeError, /value for row 0, column 1 must be a number/],
  ])('refuses bad input, saying where: %#', (act, type, message) => {
    expect(act).toThrow(type);
    expect(act).toThrow(message);
  });

  it('refuses an array that was freed', () => {
    const array = alloc(2);
    free(array);
    expect(() => Matrix.from([array])).toThrow(/row 0 was freed/);
    expect(() => Matrix.fromFlat(1, 2, array)).toThrow(/values was freed/);
  });
});

describe('random matrices', () => {
  /** Kolmogorov–Smirnov's √n·D, which exceeds 1.95 once in a thousand samples. */
  const distance = (values, cdf) =>
    values.sort().reduce((most, x, i) => Math.max(most, Math.abs(cdf(x) - (i + 0.5) / values.length)), 0) *
    Math.sqrt(values.length);

  /** Φ(x) = ½ + φ(x)(x + x³/3 + x⁵/15 + …) */
  function normalCdf(x) {
    let sum = 0;
    for (let term = x, k = 3; k < 200; term *= (x * x) / k, k += 2) sum += term;
    return 0.5 + (sum * Math.exp((-x * x) / 2)) / Math.sqrt(2 * Math.PI);
  }

  it('depend on the seed alone, all of its bits included', () => {
    const first = (seed) => Matrix.random(1, 1, { seed }).get(0, 0);
    expect(Matrix.random(20, 20, { seed: 5 }).toFlat()).toEqual(Matrix.random(20, 20, { seed: 5 }).toFlat());
    expect(new Set([0, 1, -1, 2 ** 32, 2 ** 32 - 1, undefined, undefined].map(first)).size).toBe(7);
    const acrossSeeds = Float64Array.from({ length: 2000 }, (_, seed) => first(seed));
    expect(distance(acrossSeeds, (x) => x)).toBeLessThan(1.95);
  });

  it('have the distribution asked for', () => {
    expect(distance(Matrix.random(99, 201, { seed: 1, min: -2, max: 6 }).toFlat(), (x) => (x + 2) / 8)).toBeLessThan(
      1.95,
    );
    const normal = Matrix.randomNormal(99, 201, { seed: 1, mean: 3, std: 2 }).toFlat();
    expect(distance(normal, (x) => normalCdf((x - 3) / 2))).toBeLessThan(1.95);
  });

  it('stay in the narrowest and the widest range', () => {
    expect(new Set(Matrix.random(9, 9, { min: 1, max: 1 + 2 ** -52 }).toFlat())).toEqual(new Set([1]));
    const wide = Matrix.random(9, 9, { min: -Number.MAX_VALUE, max: Number.MAX_VALUE });
    expect(wide.toFlat().every(Number.isFinite)).toBe(true);
  });
});

describe('converting and printing', () => {
  it('gives flat arrays and rows', () => {
    const m = Matrix.from(ROWS);
    expect(m.toFlat()).toEqual(Float64Array.of(1, 2, 3, 4, 5, 6));
    expect(m.toFlat({ order: 'column-major' })).toEqual(Float64Array.of(1, 4, 2, 5, 3, 6));
    expect([...m]).toEqual(ROWS);
  });

  it('round-trips through JSON, with NaN and the infinities', () => {
    const rows = [[0.1, 5e-324, Number.NaN, Infinity, -Infinity]];
    const text = JSON.stringify(Matrix.from(rows));
    expect(text).toBe('[[0.1,5e-324,"NaN","Infinity","-Infinity"]]');
    expect(Matrix.fromJSON(text).toArray()).toEqual(rows);
    expect(Matrix.fromJSON(JSON.parse(text)).toArray()).toEqual(rows);
    expect(() => Matrix.fromJSON('[[1,"2"]]')).toThrow(/row 0, column 1 must be a number/);
  });

  it('prints with the decimal points in line', () => {
    const m = Matrix.fromFlat(3, 2, [1, Math.PI, -20.5, 1e-7, 1234567, Number.NaN]);
    const lines = ['Matrix 3×2 [', '        1      3.14159', '      -20.5    1e-7', '  1234567    NaN', ']'];
    expect(inspect(m)).toBe(lines.join('\n'));
    expect(Matrix.from([[100.0000001, 1.5e300, 2 / 3]]).toString({ precision: 3 })).toContain('100  1.5e+300  0.667');
  });

  it('abridges a large matrix', () => {
    const m = Matrix.fromFunction(300, 200, (i, j) => 1000 * i + j);
    expect(inspect(m).split('\n')).toHaveLength(23);
    const lines = ['Matrix 300×200 [', '       0  …     199', '       ⋮  ⋱       ⋮', '  299000  …  299199', ']'];
    expect(m.toString({ maxRows: 2, maxCols: 2 })).toBe(lines.join('\n'));
    expect(m.toString({ maxRows: Infinity }).split('\n')).toHaveLength(302);
  });

  it('prints empty, deeply nested and disposed matrices', () => {
    const m = Matrix.zeros(0, 3);
    expect(`${m}`).toBe('Matrix 0×3 []');
    expect(inspect([m], { depth: 0 })).toBe('[ [Matrix 0×3] ]');
    m.dispose();
    expect(inspect(m)).toBe('Matrix 0×3 (disposed)');
  });
});

it('a row or a column serves as the vector that a matrix is made from', () => {
  const a = Matrix.fromFlat(2, 2, [1, 2, 3, 4]);
  expect([...Matrix.diagonal(a.diagonal()).toFlat()]).toEqual([1, 0, 0, 4]);
  expect(Matrix.rowVector(a.column(1)).toArray()).toEqual([[2, 4]]);
  expect(Matrix.columnVector([[5, 6]]).toArray()).toEqual([[5], [6]]);
  expect(() => Matrix.diagonal(a)).toThrow('Matrix.diagonal: values must be a vector, a row or a column; got 2×2');
  expect(() => Matrix.fromFlat(2, 2, a)).toThrow('got a Matrix');
});
