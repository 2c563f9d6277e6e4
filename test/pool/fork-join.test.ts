import { fork, invokeAll, task } from 'forkblas';
import { describe, expect, test } from 'vitest';
import { act, actStolen, awaitCount, counters, echo, fib, isEven, meet, overlap, skewed } from './fixtures/tasks.js';
import { range, thrownBy, usePools } from './support.ts';

const poolOf = usePools();

/** Runs test code as a task on the calling thread. No worker has its code, but its forks can be stolen. */
const asTask = (threads, body) => poolOf(threads).invoke(task(body, { module: 'file:///nowhere.js' }));

describe.each([1, 2, 4])('on %i threads', (threads) => {
  test('nested joins finish', async () => {
    expect(poolOf(threads).invoke(fib, 22)).toBe(17711);
    expect(await poolOf(threads).submit(fib, 22)).toBe(17711);
    expect(await poolOf(threads).submit(isEven, 101)).toBe(false);
  });

  test('a task joined twice runs once', () => {
    const shared = counters(2);
    asTask(threads, () => {
      const good = fork(act, { action: 'echo', value: 5, shared });
      const bad = fork(act, { action: 'fail', value: 'no', shared });
      expect([good.join(), good.join()]).toEqual([5, 5]);
      expect(thrownBy(() => bad.join())).toBe(thrownBy(() => bad.join()));
    });
    expect(shared[0]).toBe(2);
  });

  test('forks that are never joined end before their root, and their errors are thrown', () => {
    const shared = counters(2);
    asTask(threads, () => {
      for (let count = 0; count < 5; count++) fork(act, { action: 'sleep', value: 3, shared });
    });
    expect(shared[1]).toBe(5);
    expect(() => asTask(threads, () => void fork(act, { action: 'fail', value: 'unseen' }))).toThrow('unseen');
  });

  test('joins may come in any order', () => {
    const sums = asTask(threads, () => {
      const forwards = range(3000).map((value) => fork(echo, value));
      const window = [];
      let slid = 0;
      for (const value of range(3000)) if (window.push(fork(echo, value)) > 5) slid += window.shift().join();
      const total = (forks) => forks.reduce((sum, handle) => sum + handle.join(), 0);
      return [total(forwards), slid + total(window)];
    });
    expect(sums).toEqual([4498500, 4498500]);
  });

  test('invokeAll keeps order, and takes any iterable', () => {
    const pool = poolOf(threads);
    expect(pool.invokeAll(echo, range(5000))).toEqual(range(5000));
    expect(pool.invokeAll(echo, new Set(['a', undefined, null]))).toStrictEqual(['a', undefined, null]);
    expect(pool.invokeAll(echo, range(3).values())).toEqual([0, 1, 2]);
    expect(pool.invokeAll(echo, [])).toEqual([]);
  });

  test('a task may catch the failure of a nested invokeAll and go on', () => {
    const result = asTask(threads, () => {
      const inputs = range(50).map((value) => ({ action: value === 20 ? 'fail' : 'echo', value: `at ${value}` }));
      return [thrownBy(() => invokeAll(act, inputs)).message, invokeAll(fib, [10, 11])];
    });
    expect(result).toEqual(['at 20', [55, 89]]);
  });

  test('a million forks may be outstanding', () => {
    const sum = asTask(threads, () => {
      const forks = range(1e6).map((value) => fork(echo, value));
      return forks.reduce((total, handle) => total + handle.join(), 0);
    });
    expect(sum).toBe(499999500000);
  });
});

test('long tasks overlap under invokeAll, even on a pool that has not started', () => {
  const shared = counters(1);
  expect(new Set(poolOf(3).invokeAll(meet, Array(3).fill({ shared, parties: 3 }))).size).toBe(3);
});

test('long tasks overlap as fork, work, join', () => {
  const input = { shared: counters(1), parties: 4 };
  const threads = asTask(4, () => {
    const forks = range(3).map(() => fork(meet, input));
    return [meet(input), ...forks.map((handle) => handle.join())];
  });
  expect(new Set(threads).size).toBe(4);
});

test('a blocked caller counts as one of the threads', async () => {
  await poolOf(2).submitAll(meet, Array(2).fill({ shared: counters(1), parties: 2 }));
  const shared = counters(3);
  poolOf(2).invokeAll(overlap, Array(20).fill({ shared, ms: 3, until: { index: 1, value: 2 } }));
  expect(shared[1]).toBe(2);
});

test('a skewed tree balances by stealing, and stats show it', () => {
  const pool = poolOf(2);
  pool.invoke(actStolen, { action: 'thread' });
  const before = pool.stats();
  expect(pool.invoke(skewed, 100)).toHaveLength(200);
  const after = pool.stats();
  expect(after.executed - before.executed).toBe(101);
  expect(after.steals - before.steals).toBeGreaterThan(10);
});

test('a failing task cancels its stolen forks and waits for them', () => {
  const shared = counters(2);
  const failing = () => {
    fork(act, { action: 'poll', shared });
    awaitCount(shared, 0, 1);
    throw new Error('parent');
  };
  expect(() => asTask(2, failing)).toThrow('parent');
  expect(shared[1]).toBe(1);
});

test('a second failure is kept with the first', () => {
  const shared = counters(2);
  const failing = () => {
    fork(act, { action: 'fail', value: 'child', shared });
    awaitCount(shared, 1, 1);
    throw new Error('parent');
  };
  const error = thrownBy(() => asTask(2, failing));
  expect([error.message, error.suppressed[0].message]).toEqual(['parent', 'child']);
});

test('fork and invokeAll work outside any task', () => {
  const [first, second] = [fork(fib, 15), fork(fib, 16)];
  expect([first.join(), ...invokeAll(fib, [5, 6]), second.join()]).toEqual([610, 5, 8, 987]);
});

test('joining an async task is a clear error', () => {
  expect(() => fork(task(async () => 1)).join()).toThrow(/is async.*submit/);
  expect(() => poolOf(2).invoke(task(() => Promise.reject(new Error('late'))))).toThrow(/is async/);
});

test('bad arguments are refused by name', () => {
  const pool = poolOf(1);
  expect(() => fork((x) => x, 1)).toThrow(/fork: task must come from task\(\); got a function; wrap it/);
  expect(() => invokeAll(echo, 5)).toThrow(/inputs must be iterable; got 5/);
  expect(() => pool.invoke(echo, 1, { timeout: -1 })).toThrow(/timeout must be from 0/);
  expect(() => pool.invoke(echo, 1, { concurrency: 0 })).toThrow(/concurrency must be at least 1/);
  expect(() => pool.invoke(echo, 1, { retry: 1 })).toThrow(/options has no "retry"/);
  expect(() => pool.invoke(echo, 1, { signal: {} })).toThrow(/signal must be an AbortSignal/);
  expect(() => task(5)).toThrow(/fn must be a function/);
  expect(() => task(() => 1, { module: undefined })).toThrow(/module must be import.meta.url/);
});
