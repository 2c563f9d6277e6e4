// What any thread may ask or say about a pool's workers.
import { loadText, storeText } from '../../heap/text.ts';
import { now } from '../clock.ts';
import { type Control, SeatStatus, SeatWord, Word } from '../shared/control.ts';
import { freePayload, isParcel } from '../transfer/payload.ts';

const START_WAIT_MS = 2000;

/** Pools whose workers outlasted a wait; nobody waits for those again. */
const slowToStart = new WeakSet<Control>();

export function statusOf(control: Control, seat: number): number {
  return Atomics.load(control.words, control.seat(seat) + SeatWord.status);
}

export function setStatus(control: Control, seat: number, status: number): void {
  Atomics.store(control.words, control.seat(seat) + SeatWord.status, status);
  Atomics.notify(control.words, control.seat(seat) + SeatWord.status);
}

/** The seats of workers: all but seat 0. */
export function workerSeats(control: Control): number[] {
  return Array.from({ length: control.threads }, (_, index) => index + 1);
}

/**
 * Calls `write`, which returns a payload or 0. Workers that are still starting would miss a parcel, and with it the
 * chance to steal, so in that one case this waits for them and writes again.
 */
export function writeForThieves(control: Control, write: () => number): number {
  const payload = write();
  if (!isParcel(payload) || slowToStart.has(control)) return payload;
  const starting = workerSeats(control).filter((seat) => statusOf(control, seat) === SeatStatus.starting);
  if (starting.length === 0) return payload;
  freePayload(payload);
  const deadline = now() + START_WAIT_MS;
  for (const seat of starting) {
    const status = control.seat(seat) + SeatWord.status;
    if (Atomics.wait(control.words, status, SeatStatus.starting, deadline - now()) === 'timed-out') {
      slowToStart.add(control);
    }
  }
  return write();
}

/** Records that the pool can start no worker, where a blocked caller can read it. */
export function declareNoWorkers(control: Control, reason: string): void {
  Atomics.compareExchange(control.words, Word.noWorkers, 0, storeText(reason));
}

/** Why the pool has no workers, if that is so. */
export function noWorkersReason({ words }: Control): string | undefined {
  const id = Atomics.load(words, Word.noWorkers);
  return id === 0 ? undefined : loadText(id);
}
