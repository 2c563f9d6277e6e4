// The layout of the memory that one pool's threads share. Positions are indices of 32-bit words.

/** The words in a cache line. */
const LINE = 16;

/** Words of the whole pool. Those that are written often have a cache line each. */
export const Word = {
  /** Rises with every cancellation, so that an unchanged value spares a walk up the scopes. */
  cancelEpoch: 0,
  /** Always 1: stands in for a deque's `ready` word where nobody could steal. */
  one: 1,
  /** Once the pool has found that it can start no worker: where the reason lies in the heap. */
  noWorkers: 2,
  /** Set while the thread that owns the pool computes in a blocking call. */
  callerBusy: 16,
  blockingRoots: 17,
  inboxHead: 32,
  inboxTail: 48,
  /** Rises when a submitted task ends. */
  bell: 64,
  /** Set while the owner waits for the bell. */
  bellArmed: 65,
} as const;

/** Words of each seat. Seat 0 is the thread that owns the pool; the others are workers. */
export const SeatWord = {
  /** One bit for each record of the seat's deque that may be stolen. */
  ready: 0,
  status: 16,
  /** The root that the thread is working for, 0, DOOMED, RELIEVED, or `loadingFor(root)`. */
  root: 17,
  /** The worker's `threadId` in node:worker_threads. */
  nodeThread: 18,
  replacements: 19,
  /** Doubles. */
  executed: 20,
  steals: 22,
} as const;

export const SeatStatus = { vacant: 0, starting: 1, serving: 2 } as const;

/** In a seat's `root`: the supervisor is about to stop this worker, which must take no other work. */
export const DOOMED = -1;

/** In a seat's `root`: the worker still loads a module, but the supervisor has handed back the task that needed it. */
export const RELIEVED = -3;

/** In a seat's `root`: the worker loads the code of this submitted task, whose root is even. */
export function loadingFor(root: number): number {
  return -root;
}

/** Words of a record, which hands one job to another thread: a fork in a deque, or a submitted task in the inbox. */
export const Field = {
  /** FREE, DONE, a positive stamp while it waits to be taken, or `heldBy(seat)`. */
  state: 0,
  definition: 1,
  /** The node of the scope that the job runs in. */
  scope: 2,
  root: 3,
  /** The record of the job that forked this one, if that came from another thread. */
  forkedUnder: 4,
  cancelled: 5,
  outcome: 6,
  /** For a span of a loop: its items, the loop's node and the loop's data. `to` is 0 for a single task. */
  from: 7,
  to: 8,
  loop: 9,
  loopData: 10,
  /** The bell's count when the job ended, which orders completions. */
  endedAt: 11,
  /** The input, and later the result: a cell of four words. */
  cell: 12,
} as const;

export const FREE = 0;
export const DONE = -1;

export function heldBy(seat: number): number {
  return -2 - seat;
}

/** The seat that holds a record in this state; negative if none does. */
export function holderOf(state: number): number {
  return -2 - state;
}

/** `declined`: the input had not reached that thread. `skipped`: cancelled before it began. The first three come with a value. */
export const Outcome = { returned: 0, threw: 1, lost: 2, declined: 3, skipped: 4, heapFull: 5, pending: 6 } as const;

export const RECORD_WORDS: number = LINE;
export const DEQUE_RECORDS = 32;
export const INBOX_RECORDS = 4096;
const SEAT_WORDS = 2 * LINE + DEQUE_RECORDS * RECORD_WORDS;
const SLEEP_WORDS = 5 * LINE;

/** Roots of blocking calls are odd, and roots of submitted tasks are even. */
export function isBlockingRoot(root: number): boolean {
  return (root & 1) === 1;
}

/** One thread's view of a pool's shared words. */
export class Control {
  readonly threads: number;
  readonly buffer: SharedArrayBuffer;
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  /** The ring of the inbox's records, in order of submission. */
  readonly ring: number;
  readonly #seats: number;

  constructor(threads: number, buffer?: SharedArrayBuffer) {
    this.threads = threads;
    this.#seats = SLEEP_WORDS + Math.ceil((threads + 1) / LINE) * LINE;
    this.ring = this.#seats + (threads + 1) * SEAT_WORDS;
    this.buffer = buffer ?? new SharedArrayBuffer(4 * this.inboxRecord(INBOX_RECORDS));
    this.words = new Int32Array(this.buffer);
    this.doubles = new Float64Array(this.buffer);
    this.words[Word.one] = 1;
  }

  /** The last seat computes in the owner's place while the owner is not blocked in the pool. */
  get standIn(): number {
    return this.threads;
  }

  seat(seat: number): number {
    return this.#seats + seat * SEAT_WORDS;
  }

  /** The word that a seat's thread sleeps on. They lie together, because every waker scans them. */
  sleepWord(seat: number): number {
    return SLEEP_WORDS + seat;
  }

  dequeRecord(seat: number, slot: number): number {
    return this.seat(seat) + 2 * LINE + slot * RECORD_WORDS;
  }

  inboxRecord(slot: number): number {
    return this.ring + INBOX_RECORDS + slot * RECORD_WORDS;
  }

  /** The seat whose deque a record belongs to; negative for a record of the inbox. */
  ownerOf(record: number): number {
    return record >= this.ring ? -1 : Math.floor((record - this.#seats) / SEAT_WORDS);
  }

  newBlockingRoot(): number {
    return (Atomics.add(this.words, Word.blockingRoots, 2) & 0x3fffffff) | 1;
  }

  /** Adds to one of a seat's counters, which only that seat writes. */
  count(seat: number, counter: number, amount: number): void {
    this.doubles[(this.seat(seat) + counter) / 2] += amount;
  }
}
