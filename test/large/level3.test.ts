// Level 3 at the limits of the 32-bit heap.
import { alloc, configure, info, scope } from 'forkblas';
import { dgemm, dsymm, dsyrk, dtrmm, dtrsm } from 'forkblas/blas';
import { expect, test } from 'vitest';
import { HEAP_LIMIT } from '../../src/heap/memory.ts';
import { haveSameBits } from '../blas/level3-support.ts';
import { seededRandom } from '../support/random.ts';

const N = 'no-transpose';
const GiB = 2 ** 30;

configure({ threads: 2 });

test('ordinary operands that together exceed the heap pass through a small part of it', () => {
  const [m, k] = [16, 18_000_000];
  const [a, b, c] = [new Float64Array(m * k), new Float64Array(k * m), new Float64Array(m * m)];
  expect(a.byteLength + b.byteLength).toBeGreaterThan(4 * GiB);
  // Small integers at scattered places keep the sums exact, and most pages untouched.
  const expected = new Float64Array(m * m);
  for (let p = k - 1; p >= 0; p -= 100_003) {
    for (let i = 0; i < m; i++) a[i * k + p] = (p + i) % 7;
    for (let j = 0; j < m; j++) b[p * m + j] = (p + 3 * j) % 5;
    for (let i = 0; i < m; i++) for (let j = 0; j < m; j++) expected[i * m + j] += a[i * k + p] * b[p * m + j];
  }
  expect(dgemm('row-major', N, N, m, m, k, 1, a, k, b, m, 0, c, m)).toEqual(expected);
  expect(info().heap.size).toBeLessThan(GiB / 4);
});

/** Every routine in turn on matrices of order n from `make`; the last result depends on all of them. */
function chain(n, make) {
  const random = seededRandom(5);
  const [a, b, c] = [make(n * n), make(n * n), make(n * n)];
  for (let at = 0; at < n * n; at++) [a[at], b[at]] = [(random() - 0.5) / n, random()];
  dgemm('row-major', 'transpose', N, n, n, n, 1, a, n, b, n, 0, c, n);
  dsymm('column-major', 'left', 'upper', n, n, 1, a, n, b, n, 1, c, n);
  dsyrk('row-major', 'lower', N, n, n, 1, a, n, 1, c, n);
  dtrmm('row-major', 'right', 'upper', N, 'unit', n, n, 1, a, n, c, n);
  dtrsm('row-major', 'left', 'upper', 'transpose', 'unit', n, n, 1, a, n, c, n);
  return c.slice();
}

test('operands across and above the 2 GiB address give the same bits as low ones', () => {
  const n = 700;
  const expected = scope(() => chain(n, alloc));
  for (const address of [2 * GiB - 4 * n * n, 3.5 * GiB]) {
    scope(() => {
      const all = alloc((3.75 * GiB) / 8);
      let next = (address - all.byteOffset) / 8;
      const make = (length) => {
        next += length;
        return all.subarray(next - length, next);
      };
      expect(haveSameBits(chain(n, make), expected)).toBe(true);
    });
  }
});

test('rows may lie more than 2 GiB apart, in either direction', () => {
  scope(() => {
    const [k, n, stride] = [300, 40, (2.5 * GiB) / 8];
    const a = alloc(stride + k)
      .fill(1, 0, k)
      .fill(2, stride);
    const [b, c] = [alloc(k * n).fill(1), alloc(2 * n)];
    dgemm.ndarray(N, N, 2, n, k, 1, a, stride, 1, 0, b, n, 1, 0, 0, c, n, 1, 0);
    expect([c[0], c[2 * n - 1]]).toEqual([k, 2 * k]);
    dgemm.ndarray(N, N, 2, n, k, 1, a, -stride, 1, stride, b, n, 1, 0, 0, c, n, 1, 0);
    expect([c[0], c[2 * n - 1]]).toEqual([2 * k, k]);
  });
});

test('staging shrinks its blocks when the heap is nearly full', () => {
  const ordinary = (length) => new Float64Array(length);
  const expected = chain(1100, ordinary);
  scope(() => {
    alloc((HEAP_LIMIT - 2 ** 26) / 8);
    // Take what is left, holes included, but for 6 MiB.
    scope(() => {
      alloc(6 * 2 ** 17);
      const taken = [];
      expect(() => {
        for (;;) taken.push(alloc(2 ** 16));
      }).toThrow(RangeError);
      return taken;
    });
    expect(haveSameBits(chain(1100, ordinary), expected)).toBe(true);
  });
});
