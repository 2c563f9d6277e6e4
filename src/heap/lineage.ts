// A task may make a pool of its own, whose threads are stopped with the task's worker and have nobody to clear up after
// them. So such pools are listed in the heap, where a supervisor can read them without the lock.
import { allocate, excludeFromUsage } from './allocator.ts';
import { FIRST_THREAD, Header, heap, newThreadIds, threadId } from './memory.ts';

const Entry = { next: 0, parent: 1, first: 2, count: 3, words: 4 } as const;

/** The first of `count` consecutive ids, for threads that cannot outlive this one. */
export function newChildThreadIds(count: number): number {
  const first = newThreadIds(count);
  if (threadId() === FIRST_THREAD) return first;
  const entry = allocate(4 * Entry.words) / 4;
  excludeFromUsage(4 * entry);
  const words = heap().i32;
  words[entry + Entry.parent] = threadId();
  words[entry + Entry.first] = first;
  words[entry + Entry.count] = count;
  for (;;) {
    const next = Atomics.load(words, Header.lineage);
    words[entry + Entry.next] = next;
    if (Atomics.compareExchange(words, Header.lineage, next, entry) === next) return first;
  }
}

/** A thread's id, with those of all the threads that were started under it. */
export function familyOf(thread: number): Set<number> {
  const newest = Atomics.load(heap().i32, Header.lineage);
  const words = heap().i32;
  const entries: number[] = [];
  for (let entry = newest; entry !== 0; entry = words[entry + Entry.next]) entries.push(entry);
  const family = new Set([thread]);
  for (const entry of entries.reverse()) {
    if (!family.has(words[entry + Entry.parent])) continue;
    for (let index = 0; index < words[entry + Entry.count]; index++) family.add(words[entry + Entry.first] + index);
  }
  return family;
}
