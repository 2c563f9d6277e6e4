// The part of a cancel scope that other threads see: one small block of the heap.
import { allocateTemporary } from '../../heap/allocator.ts';
import { heap } from '../../heap/memory.ts';
import { type Control, Word } from './control.ts';

export const NodeWord = {
  /** A double: when the scope times out. */
  deadline: 0,
  cancelled: 2,
  parent: 3,
  /** The record whose `cancelled` field also cancels this scope, or 0. */
  record: 4,
  /** For the scope of a call: its settings. */
  kind: 5,
  retries: 6,
  tracksProgress: 7,
  /** For the scope of a call: items finished, and the reported shares of those running. */
  itemsDone: 8,
  sharesRunning: 9,
  /** For the scope of an item whose progress is tracked: 1 + the share of it reported so far, and its call's node. */
  share: 10,
  reportsTo: 11,
  /** For a loop whose lanes take items in order: the next to take, and the first not worth taking. */
  cursor: 12,
  limit: 13,
} as const;

/** The `kind` of a call that submits tasks: which ending of one task cancels the others. */
export const StopsOn = { nothing: 0, failure: 1, success: 2 } as const;

const NODE_WORDS = 16;

/** Nodes are named by the index of their first word, which fits a signed word where an address would not. */
export function createNode(parent: number, record: number, deadline: number): number {
  const node = allocateTemporary(4 * NODE_WORDS) / 4;
  const { i32, f64 } = heap();
  for (let word = 0; word < NODE_WORDS; word++) i32[node + word] = 0;
  f64[(node + NodeWord.deadline) / 2] = deadline;
  i32[node + NodeWord.parent] = parent;
  i32[node + NodeWord.record] = record;
  return node;
}

/** Makes running tasks look at their scopes again. Call it after setting a `cancelled` word. */
export function announceCancellation({ words }: Control): void {
  Atomics.add(words, Word.cancelEpoch, 1);
}

export function cancelNode(control: Control, node: number): void {
  if (Atomics.exchange(heap().i32, node + NodeWord.cancelled, 1) === 0) announceCancellation(control);
}
