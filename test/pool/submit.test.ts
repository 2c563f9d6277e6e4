import { setTimeout as delay } from 'node:timers/promises';
import { commonPool, configure, ForkJoinPool, fork, info, task } from 'forkblas';
import { expect, test } from 'vitest';
import { act, counters, echo, fib, overlap } from './fixtures/tasks.js';
import { range, rejectionOf, usePools } from './support.ts';

const poolOf = usePools();
const sleeps = (durations) => durations.map((value) => ({ action: 'sleep', value }));

async function collect(stream) {
  const values = [];
  for await (const value of stream) values.push(value);
  return values;
}

test('submitAll keeps order, and takes any iterable', async () => {
  const pool = poolOf(2);
  async function* slowly() {
    for (const value of range(5)) yield await delay(1, value);
  }
  for (const count of [32_768, 65_536, 70_001]) expect(await pool.submitAll(echo, range(count))).toEqual(range(count));
  expect(await pool.submitAll(echo, new Set([undefined, 'b']))).toStrictEqual([undefined, 'b']);
  expect(await pool.submitAll(echo, slowly())).toEqual(range(5));
  expect(await pool.submitAll(echo, [])).toEqual([]);
  expect(await pool.submitAll(echo, [].values())).toEqual([]);
});

test('more calls than the inbox holds all finish', async () => {
  expect(await Promise.all(range(10_000).map((value) => poolOf(2).submit(echo, value)))).toEqual(range(10_000));
});

test('a submitted root may be async, and may fork across an await', async () => {
  const waits = task(async function waits(n) {
    const double = task((x) => 2 * x);
    const early = fork(double, n);
    await new Promise((resolve) => setTimeout(resolve, 5));
    return early.join() + fork(double, 1).join();
  });
  expect(await poolOf(2).submitAll(waits, [10, 20, 30])).toEqual([22, 42, 62]);
});

test('submitAllSettled puts values and errors in place', async () => {
  const inputs = range(100).map((value) => ({ action: value % 50 === 7 ? 'fail' : 'echo', value }));
  const settled = await poolOf(2).submitAllSettled(act, inputs);
  expect(settled.map((entry) => (entry.status === 'fulfilled' ? entry.value : `!${entry.reason.message}`))).toEqual(
    range(100).map((value) => (value % 50 === 7 ? `!${value}` : value)),
  );
});

test('submitAny gives the first success, and cancels the rest', async () => {
  const shared = counters(2);
  const inputs = [{ action: 'poll' }, { action: 'fail' }, { action: 'echo', value: 'won' }];
  expect(await poolOf(2).submitAny(act, [...inputs, ...Array(50).fill({ action: 'echo', shared })])).toBe('won');
  expect(await poolOf(2).submitAll(fib, [10, 10])).toEqual([55, 55]);
  expect(shared[0]).toBe(0);
  const none = await rejectionOf(poolOf(2).submitAny(act, [inputs[1], { action: 'fail', value: 'b' }]));
  expect(none).toBeInstanceOf(AggregateError);
  expect(none.errors.map((error) => error.message)).toEqual(['', 'b']);
  await expect(poolOf(2).submitAny(act, [])).rejects.toThrow(/no inputs/);
});

test.each(['submitAll', 'invokeAll'])('%s with concurrency 5 never runs a sixth, and refills at once', async (call) => {
  const shared = counters(3);
  // The first holds its place until all the others have passed through the remaining four.
  const first = { shared, ms: 0, until: { index: 2, value: 29 } };
  const rest = Array(29).fill({ shared, ms: 2, until: { index: 1, value: 5 } });
  await poolOf(7)[call](overlap, [first, ...rest], { concurrency: 5 });
  expect([...shared]).toEqual([0, 5, 30]);
});

test('stream yields in completion order, or in input order on request', async () => {
  const pool = poolOf(2);
  const shared = counters(3);
  const late = task(({ shared, last }) => {
    while (last && Atomics.load(shared, 0) === 0);
    return last ? 'late' : 'early';
  });
  const seen = [];
  for await (const value of pool.stream(late, [{ shared, last: true }, { shared }])) {
    seen.push(value);
    Atomics.store(shared, 0, 1);
  }
  expect(seen).toEqual(['early', 'late']);
  expect(await collect(pool.stream(act, sleeps([40, 1, 9, 2, 3, 4]), { ordered: true }))).toEqual([40, 1, 9, 2, 3, 4]);
  expect(await collect(pool.stream(echo, []))).toEqual([]);
});

test.each([false, true])(
  'stream draws no faster than it is consumed, and break cancels (async: %s)',
  async (isAsync) => {
    let drawn = 0;
    let closed = false;
    function* endless() {
      try {
        for (;;) yield drawn++ < 10 ? { action: 'echo' } : { action: 'poll' };
      } finally {
        closed = true;
      }
    }
    async function* endlessAsync() {
      yield* endless();
    }
    let consumed = 0;
    for await (const _ of poolOf(2).stream(act, isAsync ? endlessAsync() : endless(), {
      concurrency: 3,
      ordered: true,
    })) {
      await delay(3);
      expect(drawn).toBeLessThanOrEqual(++consumed + 3);
      if (consumed === 10) break;
    }
    await delay(1);
    expect(closed).toBe(true);
    expect(poolOf(2).stats()).toMatchObject({ active: 0, queued: 0 });
  },
);

test("stream throws a task's error in its turn, and a source's error", async () => {
  const seen = [];
  const consume = async (inputs) => {
    for await (const value of poolOf(2).stream(act, inputs, { ordered: true })) seen.push(value);
  };
  await expect(consume([...sleeps([30, 1]), { action: 'fail', value: 'third' }])).rejects.toThrow('third');
  expect(seen).toEqual([30, 1]);
  const broken = { [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(new Error('source')) }) };
  await expect(consume(broken)).rejects.toThrow('source');
});

test('promise calls leave the event loop free', async () => {
  const shared = counters(3);
  const pending = poolOf(1).submit(overlap, { shared, ms: 0, until: { index: 2, value: 1 } });
  setTimeout(() => Atomics.store(shared, 2, 1), 20);
  await pending;
  expect(shared[2]).toBe(2);
});

test('close waits for work, and later calls are refused', async () => {
  const pool = new ForkJoinPool({ threads: 2 });
  const shared = counters(2);
  const pending = pool.submitAll(act, Array(6).fill({ action: 'sleep', value: 10, shared }));
  const abandoned = pool.stream(echo, range(100), { ordered: true });
  await abandoned.next();
  const closing = pool.close();
  await expect(pool.submit(echo, 1)).rejects.toThrow('the pool is closed');
  expect(() => pool.invoke(echo, 1)).toThrow('the pool is closed');
  await closing;
  expect(shared[1]).toBe(6);
  expect(await pending).toHaveLength(6);
  expect(pool.stats().workers).toBe(0);
  await expect(collect(abandoned)).rejects.toThrow('the pool is closed');
  await pool.close();
});

test('await using closes a pool, and the common pool comes back after closing', async () => {
  const shared = counters(2);
  {
    await using pool = new ForkJoinPool({ threads: 1 });
    pool.submit(act, { action: 'sleep', value: 20, shared });
  }
  expect(shared[1]).toBe(1);
  const closed = commonPool();
  await closed.close();
  expect(() => closed.invoke(echo, 1)).toThrow('the pool is closed');
  expect(commonPool().invoke(echo, 1)).toBe(1);
});

test('a task cannot wait for a promise of its own pool', async () => {
  const nested = task(function nested(depth) {
    return depth === 0 ? 0 : commonPool().submit(nested, depth - 1);
  });
  await expect(poolOf(1).submit(nested, 1)).rejects.toThrow(/inside the pool's own tasks: use fork/);
});

test('one thread ends tasks in order of submission, also when more wait than the inbox holds', async () => {
  const order = [];
  await Promise.all(range(10_000).map(async (index) => order.push(await poolOf(1).submit(echo, index))));
  expect(order).toEqual(range(10_000));
  expect(await collect(poolOf(1).stream(echo, range(10_000), { concurrency: 1000 }))).toEqual(range(10_000));
});

test('a stream runs to its end when the common pool is resized under it', async () => {
  const { threads } = info();
  const values = [];
  for await (const value of commonPool().stream(echo, range(20), { ordered: true, concurrency: 2 })) {
    if (values.push(value) === 2) configure({ threads: threads + 1 });
  }
  configure({ threads });
  expect(values).toEqual(range(20));
});

test('a task that fails with a cancellation of its own fails the call, which gives no partial results', async () => {
  const relay = task((code) => {
    if (code) throw Object.assign(new Error('relayed'), { code });
  });
  const error = await rejectionOf(poolOf(1).submitAll(relay, [null, 'FORKBLAS_CANCELLED', null]));
  expect(error.message).toBe('relayed');
});

test('progress reaches a total that is known only after the last task', async () => {
  const reports = [];
  await poolOf(1).submitAll(
    echo,
    (async function* () {
      yield 1;
      while (reports.length === 0) await delay(1);
    })(),
    { onProgress: (progress) => reports.push(progress) },
  );
  expect(reports).toEqual([
    { done: 1, total: Infinity },
    { done: 1, total: 1 },
  ]);
});

test('a task that sends shared memory with each input has few inputs in flight', async () => {
  let drawn = 0;
  function* inputs() {
    for (const shared = counters(1); drawn < 500; drawn++) yield shared;
  }
  const results = poolOf(1).submitAll(
    task(() => 1),
    inputs(),
  );
  expect(drawn).toBeLessThan(100);
  expect(await results).toHaveLength(500);
});
