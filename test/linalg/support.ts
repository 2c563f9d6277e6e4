import { afterAll, beforeAll, describe } from 'vitest';
import { configure, info } from '../../src/index.ts';
import { rowsOf } from '../support/matrices.ts';
import { availablePaths } from '../support/paths.ts';

export const column = (values) => Array.from(values, (value) => [value]);
export const flat = (a) => rowsOf(a).flat();

/** The largest error of any element, relative to that element. An expected 0 must be exact. */
export function relativeError(actual, expected) {
  const [got, wanted] = [flat(actual), flat(expected)];
  if (got.length !== wanted.length) return Number.POSITIVE_INFINITY;
  return Math.max(0, ...got.map((value, i) => (value === wanted[i] ? 0 : Math.abs(value / wanted[i] - 1))));
}

/** The largest error of any element, relative to the largest expected one. */
export function normwiseError(actual, expected) {
  const [got, wanted] = [flat(actual), flat(expected)];
  if (got.length !== wanted.length) return Number.POSITIVE_INFINITY;
  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return largest(got.map((value, i) => value - wanted[i])) / largest(wanted);
}

export const isUpperTriangular = (a) => rowsOf(a).every((row, i) => row.every((value, j) => j >= i || value === 0));

/** Declares the tests once for each kernel path. */
export function onEveryPath(declare) {
  describe.each(availablePaths)('on the %s path', (kernel) => {
    const before = info().kernel;
    beforeAll(() => configure({ kernel }));
    afterAll(() => configure({ kernel: before }));
    declare();
  });
}

/** Condition numbers and scales at which every factorization is tried: near underflow and overflow too. */
export const KINDS = [
  { cond: 10, scale: 1 },
  { cond: 1e12, scale: 1 },
  { cond: 1e6, scale: 1e-300 },
  { cond: 1e6, scale: 1e306 },
];
