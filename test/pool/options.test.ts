import { getEventListeners } from 'node:events';
import { Matrix, scope, task } from 'forkblas';
import { describe, expect, test } from 'vitest';
import { act, actStolen, awaitCount, counters, fib, flaky, meet, pollTree, steps } from './fixtures/tasks.js';
import { range, rejectionOf, usePools } from './support.ts';

const poolOf = usePools();

/** A pool whose workers have all started and loaded the tasks, so that a short timeout is not spent on that. */
async function warmPool() {
  await poolOf(2).submitAll(meet, Array(2).fill({ shared: counters(1), parties: 2 }));
  return poolOf(2);
}

describe.each(['invokeAll', 'submitAll'])('%s', (call) => {
  const all = async (...args) => (await warmPool())[call](...args);

  test('one failure among 100,000 cancels those not started', async () => {
    const failsEarly = task((value) => {
      if (value === 10) throw new RangeError('the tenth');
      for (const until = performance.now() + 0.2; performance.now() < until; );
    });
    const before = poolOf(2).stats().executed;
    await expect(all(failsEarly, range(100_000))).rejects.toThrow(new RangeError('the tenth'));
    expect(poolOf(2).stats().executed - before).toBeLessThan(10_000);
  });

  test('a failure is thrown once running siblings have stopped', async () => {
    const shared = counters(2);
    const sibling = task(({ shared, fails }) => {
      Atomics.add(shared, 0, 1);
      while (Atomics.load(shared, 0) < 2);
      if (fails) throw new Error('first');
      Atomics.wait(shared, 1, 0, 400);
      Atomics.store(shared, 1, 1);
    });
    await expect(all(sibling, [{ shared, fails: true }, { shared }])).rejects.toThrow('first');
    expect(shared[1]).toBe(1);
  });

  test('retries rerun only the task that failed', async () => {
    const shared = counters(5);
    const inputs = range(5).map((index) => ({ shared, index, failures: index === 3 ? 2 : 0 }));
    expect(await all(flaky, inputs, { retries: 2 })).toEqual(range(5));
    expect([...shared]).toEqual([1, 1, 1, 3, 1]);
    shared.fill(0);
    await expect(all(flaky, inputs, { retries: 1 })).rejects.toThrow('attempt failed at 3');
    expect(shared[3]).toBe(2);
  });

  test('a timeout stops a task and its descendants, and leaves the pool usable', async () => {
    const shared = counters(2);
    expect(await rejectionOf(all(pollTree, [shared], { timeout: 200 }))).toMatchObject({ name: 'TimeoutError' });
    expect(shared[0]).toBeGreaterThan(0);
    expect(shared[1]).toBe(shared[0]);
    expect(await rejectionOf(all(fib, [70], { timeout: 50 }))).toMatchObject({ code: 'FORKBLAS_TIMEOUT' });
    expect(await all(fib, [12], { timeout: 30_000 })).toEqual([144]);
  });

  test('a stolen fork that never checks loses its worker', async () => {
    const { replaced } = poolOf(2).stats();
    const error = await rejectionOf(all(actStolen, [{ action: 'spin' }], { timeout: 300 }));
    expect(error.name).toBe('TimeoutError');
    expect(poolOf(2).stats().replaced).toBeGreaterThan(replaced);
    expect(poolOf(2).stats().workers).toBe(2);
  });

  test('a signal that is already aborted runs nothing', async () => {
    const shared = counters(2);
    const signal = AbortSignal.abort('why');
    expect(await rejectionOf(all(act, [{ action: 'echo', shared }], { signal }))).toBe('why');
    expect(shared[0]).toBe(0);
  });

  test('onProgress rises to the total, through what tasks report', async () => {
    const seen = [];
    await all(steps, [8, 8, 8], { onProgress: ({ done, total }) => seen.push(done / total) });
    expect(seen).toEqual([...new Set(seen)].sort((a, b) => a - b));
    expect(seen[0]).toBeGreaterThan(0);
    expect(seen.at(-1)).toBe(1);
    expect(seen.some((share) => !Number.isInteger(3 * share))).toBe(true);
  });

  test('onProgress may abort the call, or fail it', async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    expect(await rejectionOf(all(steps, Array(500).fill(1), options))).toBe(controller.signal.reason);
    const onProgress = () => {
      throw new Error('from the callback');
    };
    await expect(all(steps, Array(500).fill(1), { onProgress })).rejects.toThrow('from the callback');
  });
});

test('an error keeps its name, message, cause, own fields and worker stack', async () => {
  const pool = await warmPool();
  const input = { action: 'fail', value: 'over quota' };
  for (const call of [async () => pool.invoke(actStolen, input), () => pool.submit(act, input)]) {
    const error = await rejectionOf(call());
    expect(error).toBeInstanceOf(RangeError);
    expect(error).toMatchObject({ name: 'QuotaError', message: 'over quota', limit: 7 });
    expect(error.cause).toEqual(new TypeError('the cause'));
    expect(error.stack).toMatch(/at .*fail .*tasks\.js/);
  }
});

test('a signal stops a submitted task that never checks, and spares other calls', async () => {
  const pool = await warmPool();
  const [shared, gate] = [counters(2), counters(1)];
  const controller = new AbortController();
  const stuck = rejectionOf(pool.submit(act, { action: 'spin', shared }, { signal: controller.signal }));
  const other = pool.submit(meet, { shared: gate, parties: 2 });
  awaitCount(shared, 0, 1);
  controller.abort();
  expect((await stuck).name).toBe('AbortError');
  expect(await pool.submit(meet, { shared: gate, parties: 2 })).not.toBe(await other);
});

test('with submitAllSettled, a timeout keeps what had finished', async () => {
  const inputs = ['echo', 'echo', 'spin', 'poll', 'echo'].map((action, value) => ({ action, value }));
  const settled = await (await warmPool()).submitAllSettled(act, inputs, { timeout: 500 });
  expect(settled.map((entry) => entry.reason?.name ?? entry.value)).toEqual([0, 1, ...Array(3).fill('TimeoutError')]);
});

test('many calls may share a signal, and leave no listener on it', async () => {
  const controller = new AbortController();
  const { signal } = controller;
  await poolOf(2).submit(fib, 5, { signal });
  expect(getEventListeners(signal, 'abort')).toHaveLength(0);
  const calls = range(30).map(() => rejectionOf(poolOf(2).submit(act, { action: 'poll' }, { signal })));
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  controller.abort('enough');
  expect(await Promise.all(calls)).toEqual(Array(30).fill('enough'));
});

test('a timeout stops a loop of products on one thread', () => {
  const products = task(() => {
    for (;;) scope(() => void Matrix.zeros(300, 300).matmul(Matrix.zeros(300, 300)));
  });
  expect(() => poolOf(1).invoke(products, undefined, { timeout: 50 })).toThrow(/did not finish within 50 ms/);
});
