import { ForkJoinPool, info } from 'forkblas';
import { afterAll, afterEach, beforeEach, expect, vi } from 'vitest';

/** Pools by size, shared by a file's tests. Every test must leave the heap as it found it. */
export function usePools() {
  const pools = new Map();
  let used = 0;
  beforeEach(() => {
    used = info().heap.used;
  });
  afterEach(() => vi.waitFor(() => expect(info().heap.used).toBe(used), { timeout: 10_000 }));
  afterAll(() => Promise.all([...pools.values()].map((pool) => pool.close())));
  return (threads) => {
    if (!pools.has(threads)) pools.set(threads, new ForkJoinPool({ threads }));
    return pools.get(threads);
  };
}

export const range = (length) => Array.from({ length }, (_, index) => index);

export function thrownBy(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
  throw new Error('nothing was thrown');
}

export const rejectionOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('nothing was thrown')),
    (error) => error,
  );
