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
  const [nodeRoom, , parcelRoom] = [alloc(8), alloc(8), alloc(64)];
  const arrays = fillHeap();
  expect(pool.invokeAll(text, [1, 2, 3])).toEqual(['x', 'xx', 'xxx']);
  await expect(pool.submit(text, 1)).rejects.toThrow(/cannot allocate/);
  free(nodeRoom);
  await expect(pool.submit(text, 1)).rejects.toThrow(/heap is too full/);
  free(parcelRoom);
  expect(await pool.submit(text, 1e6)).toHaveLength(1e6);
  arrays.forEach(free);
});
