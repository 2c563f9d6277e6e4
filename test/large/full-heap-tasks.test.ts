import { alloc, ForkJoinPool, free, task } from 'forkblas';
import { expect, test } from 'vitest';

function fillHeap() {
  const arrays = [];
  for (let length = 2 ** 28; length >= 1; ) {
    try {
      arrays.push(alloc(length));
    } catch {
      length /= 2;
    }
  }
  return arrays;
}

test('tasks go on, or fail by name, when the heap is full', async () => {
  await using pool = new ForkJoinPool({ threads: 2 });
  const text = task((length) => 'x'.repeat(length));
  await pool.submitAll(text, [1, 2]);
  const parcelRoom = alloc(64);
  const arrays = fillHeap();
  expect(pool.invokeAll(text, [1, 2, 3])).toEqual(['x', 'xx', 'xxx']);
  // The first call starts on a node that this thread keeps, and has no room for its result. The last gets no node.
  const calls = await Promise.allSettled(Array.from({ length: 20 }, () => pool.submit(text, 1)));
  expect(calls.filter(({ status }) => status !== 'rejected')).toEqual([]);
  expect(calls[0].reason.message).toMatch(/heap is too full/);
  expect(calls[19].reason.message).toMatch(/cannot allocate/);
  free(parcelRoom);
  expect(await pool.submit(text, 1e6)).toHaveLength(1e6);
  arrays.forEach(free);
});
