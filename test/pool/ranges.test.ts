import { alloc, configure, findFirst, free, parallelFor, parallelReduce, task } from 'forkblas';
import { describe, expect, test } from 'vitest';
import { counters } from './fixtures/tasks.js';

const mark = task(({ start, end, input }) => {
  for (let index = start; index < end; index++) input[index] += 1;
  return () => 'a result that cannot be cloned';
});
const harmonic = task(({ start, end }) => {
  let sum = 0;
  for (let index = start; index < end; index++) sum += Math.sin(index) / (index + 1);
  return sum;
});
const bounds = task(({ start, end }) => [[start, end]]);
const probe = task(({ index, input }) => {
  Atomics.add(input.visits, 0, 1);
  if (index === input.failsAt) throw new Error(`failed at ${index}`);
  return index >= 90_000 || input.matches.includes(index);
});
const add = (left, right) => left + right;

describe.each([1, 2, 3])('on %i threads', (threads) => {
  test('parallelFor visits each index once', () => {
    configure({ threads });
    const marks = alloc(300_000);
    parallelFor(mark, { start: 5, end: 299_990, input: marks });
    expect(marks.every((value, index) => value === Number(index >= 5 && index < 299_990))).toBe(true);
    free(marks);
  });

  test('findFirst gives the lowest index, and skips what follows', () => {
    const find = (matches, failsAt, end = 1e9) => {
      const visits = counters(1);
      return [findFirst(probe, { end, grain: 100, input: { matches, failsAt, visits } }), visits[0]];
    };
    const [index, visits] = find([5055, 5101]);
    expect(index).toBe(5055);
    expect(visits).toBeLessThan(90_010);
    expect(find([], -1, 1234)).toEqual([-1, 1234]);
    expect(find([150], 220)[0]).toBe(150);
    expect(() => find([220], 150)).toThrow('failed at 150');
  });
});

test('parallelReduce gives the same bits on any thread count', () => {
  const sums = [1, 2, 3, 8].map((threads) => {
    configure({ threads });
    return parallelReduce(harmonic, { end: 2e6 }, add);
  });
  expect(new Set(sums).size).toBe(1);
  expect(sums[0]).toBeCloseTo(harmonic({ start: 0, end: 2e6 }), 11);
});

test('the grain can be overridden, and chunks combine in order', () => {
  const chunks = (range) => parallelReduce(bounds, range, (left, right) => [...left, ...right]).join(' ');
  expect(chunks({ start: -2, end: 8, grain: 4 })).toBe('-2,2 2,6 6,8');
  expect(chunks({ start: 3, end: 3 })).toBe('3,3');
  expect(chunks({ end: 6, grain: 2, concurrency: 2 })).toBe('0,2 2,4 4,6');
});

test('progress counts indices', () => {
  const seen = [];
  parallelReduce(harmonic, { end: 100_001, onProgress: (progress) => seen.push(progress) }, add);
  expect(seen.at(-1)).toEqual({ done: 100_001, total: 100_001 });
});

test('bad ranges are refused by name', () => {
  expect(() => parallelFor(mark, 10)).toThrow(/range must be an object/);
  expect(() => parallelFor(mark, { start: 5, end: 4 })).toThrow(/end must be at least 5/);
  expect(() => parallelFor(mark, { end: 4, grain: 0 })).toThrow(/grain must be at least 1/);
  expect(() => parallelReduce(harmonic, { end: 4 })).toThrow(/combine must be a function/);
});
