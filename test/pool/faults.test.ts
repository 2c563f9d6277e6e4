import { alloc, commonPool, configure, ForkJoinPool, fork, free, info, invokeAll, Matrix, scope, task } from 'forkblas';
import { afterAll, describe, expect, test } from 'vitest';
import { act, actStolen, allocateForever, counters, exitsOnce, holdPieces, meet, square } from './fixtures/tasks.js';
import { rejectionOf, usePools } from './support.ts';

const poolOf = usePools();
const pool = new ForkJoinPool({ threads: 2, resourceLimits: { maxOldGenerationSizeMb: 32 } });
afterAll(() => pool.close());

/** All workers are back, and a parallel product on them is right. */
async function expectRecovery(recovered = pool) {
  const { threads } = recovered.stats();
  await recovered.submitAll(meet, Array(threads).fill({ shared: counters(1), parties: threads }));
  expect(recovered.stats().workers).toBe(threads);
  expect(recovered.invoke(square, 200)).toBe(200 * 200 * 200);
}

const FAULTS = [
  ['exit', undefined, /process\.exit\(3\)/],
  ['overflow', undefined, /Maximum call stack/],
  ['throwValue', 'text', /threw "text", which is not an Error/],
  ['throwValue', undefined, /threw undefined, which is not an Error/],
  ['failWithFunction', undefined, /has a callback/],
];
const WORKER_FAULTS = [
  ['hog', undefined, /worker running .* stopped: .*memory/],
  ['returnFunction', undefined, /result of task .* cannot be sent to another thread/],
];

describe.each([
  ['on the blocked caller', FAULTS, async (input) => pool.invoke(act, input)],
  ['stolen from a blocked caller', [...FAULTS, ...WORKER_FAULTS], async (input) => pool.invoke(actStolen, input)],
  ['submitted', [...FAULTS, ...WORKER_FAULTS], (input) => pool.submit(act, input)],
  ['stolen from a worker', [FAULTS[0], WORKER_FAULTS[0]], (input) => pool.submit(actStolen, input)],
])('a task %s', (_, faults, run) => {
  test.each(faults)('%s (%s) is a clear error', async (action, value, message) => {
    await expect(run({ action, value })).rejects.toThrow(message);
    await expectRecovery();
  });
});

test('an error keeps the fields that can be cloned when one cannot', async () => {
  const error = await rejectionOf(pool.submit(act, { action: 'failWithFunction' }));
  expect(error).toMatchObject({ status: 503, callback: '[Function: retry]' });
});

test('a stack overflow through forks and joins unwinds every thread', async () => {
  const endless = task(function endless(depth) {
    const other = fork(endless, -1);
    return depth < 0 && depth > -5 ? 0 : invokeAll(endless, [depth + 1, -2])[0] + other.join();
  });
  expect(() => poolOf(3).invoke(endless, 0)).toThrow(RangeError);
  await expect(poolOf(3).submit(endless, 0)).rejects.toThrow(/Maximum call stack/);
  await expectRecovery(poolOf(3));
});

test("one worker's death fails its own task alone, and retries cover it", async () => {
  const inputs = ['echo', 'exit', 'echo', 'echo'].map((action, value) => ({ action, value }));
  const settled = await pool.submitAllSettled(act, inputs);
  expect(settled.map((entry) => entry.reason?.name ?? entry.value)).toEqual([0, 'WorkerLostError', 2, 3]);
  expect(await pool.submit(exitsOnce, counters(1), { retries: 1 })).toBe('survived');
});

test('a worker that dies with forks of its own on other threads fails its job only after they stop', async () => {
  const shared = counters(4);
  expect(() => poolOf(3).invoke(holdPieces, { depth: 0, shared })).toThrow(/process\.exit\(3\)/);
  expect([shared[0], shared[1]]).toEqual([1, 1]);
  await expectRecovery(poolOf(3));
});

test('a worker stopped while it allocates leaves the heap sound', async () => {
  const before = info().heap.used;
  for (let round = 0; round < 3; round++) {
    await expectRecovery();
    await expect(pool.submit(allocateForever, undefined, { timeout: 20 })).rejects.toThrow(/did not finish/);
    const arrays = [alloc(100).fill(1), alloc(5000).fill(2)];
    expect(arrays.map((array) => new Set(array).size)).toEqual([1, 1]);
    arrays.forEach(free);
    expect(info().heap.used).toBe(before);
  }
});

test.each([
  ['missing.js', /Cannot find module/],
  ['throws-on-load.js', /broken at load/],
])('a task module (%s) that cannot load fails a promise, and runs on a blocked caller', async (file, message) => {
  const stranded = task((x) => x + 1, { module: new URL(`fixtures/${file}`, import.meta.url) });
  await expect(pool.submit(stranded, 1)).rejects.toThrow(message);
  expect(pool.invokeAll(stranded, [1, 2, 3])).toEqual([2, 3, 4]);
  await expectRecovery();
});

test('the heap may grow while workers compute', async () => {
  const { size } = info().heap;
  const products = pool.submitAll(square, Array(20).fill(150));
  const arrays = [];
  while (info().heap.size < 8 * size) arrays.push(alloc(size / 16));
  const last = arrays.at(-1).subarray(-4);
  await pool.submit(act, { action: 'fill', value: last });
  expect([...last]).toEqual([7, 7, 7, 7]);
  expect(await products).toEqual(Array(20).fill(150 ** 3));
  arrays.forEach(free);
});

test('the common pool may be resized or closed during work', async () => {
  configure({ threads: 2 });
  const a = Matrix.from(Array(300).fill(Array(300).fill(1)));
  const first = a.matmulAsync(a);
  configure({ threads: 3 });
  const second = a.matmulAsync(a);
  await commonPool().close();
  for (const product of [await first, await second]) {
    expect(product.get(299, 0)).toBe(300);
    product.dispose();
  }
  expect(scope(() => a.matmul(a).get(0, 299))).toBe(300);
  a.dispose();
  expect(commonPool().stats().threads).toBe(3);
});
