import { asError, noWorkersError } from '../errors.ts';
import { type Control, Field, FREE, INBOX_RECORDS, Outcome, Word } from '../shared/control.ts';
import { enqueue, inboxLength, isQueued, withdraw } from '../shared/inbox.ts';
import { type Ending, isDone, takeEnding } from '../shared/outcome.ts';
import { awaitBell, wakeWorkers } from '../shared/sleep.ts';
import type { Definition } from '../tasks/definition.ts';
import type { Crew } from '../threads/crew.ts';
import { noWorkersReason } from '../threads/seats.ts';
import { fitsCell, writeCell } from '../transfer/cell.ts';
import { isParcel, payloadBytes, Shipment } from '../transfer/payload.ts';

// Taken at import, so that a test framework's fake timers cannot stall the pool.
const { setImmediate } = globalThis;

/** One input of a call, on its way through the inbox. */
export interface Submission {
  readonly client: Client;
  index: number;
  /** Held until the task ends, so that the collector leaves its matrices alone. */
  input: unknown;
  /** How many workers have died under it. */
  losses: number;
  record: number;
  shipment: Shipment | undefined;
  bytes: number;
}

/** A call that submits tasks. */
export interface Client {
  readonly definition: Definition;
  /** Whether tasks that end at about the same time must be received in the order in which they ended. */
  readonly needsEndingOrder: boolean;
  readonly isStopping: boolean;
  /** Sends what it can. Returns false if it ran out of room in the inbox. */
  feed(): boolean;
  /** A submission came back, with no ending if it has to be sent again. */
  receive(submission: Submission, ending: Ending | undefined, lost: boolean): void;
  abort(reason: unknown): void;
  /** The pool is closing. */
  onClose(): void;
  /** How many inputs it knows of and has not sent. */
  backlog(): number;
}

/** A parcel's size is not known, and every thread gets a copy, so it counts as large. */
const PARCEL_BYTES = 2 ** 20;

function bytesInFlight(payload: number): number {
  return isParcel(payload) ? PARCEL_BYTES : payloadBytes(payload);
}

let busyDispatchers = 0;

/** Whether any pool of this thread has submitted tasks that have not ended. */
export function hasSubmittedWork(): boolean {
  return busyDispatchers > 0;
}

/** The owner's side of the inbox: it shares the records among calls, and collects results without blocking. */
export class Dispatcher {
  readonly control: Control;
  readonly #crew: Crew;
  readonly #clients = new Set<Client>();
  /** Clients that may have more to send, in the order in which they get to. */
  readonly #hungry = new Set<Client>();
  readonly #freeRecords: number[];
  #sent: Submission[] = [];
  #lastRoot = 0;
  #unannounced = 0;
  #isBusy = false;
  #isListening = false;
  #isPumping = false;
  #onDrained: (() => void) | undefined;

  constructor(control: Control, crew: Crew) {
    this.control = control;
    this.#crew = crew;
    this.#freeRecords = Array.from({ length: INBOX_RECORDS }, (_, slot) => control.inboxRecord(slot)).reverse();
  }

  get isBusy(): boolean {
    return this.#isBusy;
  }

  add(client: Client): void {
    this.#clients.add(client);
  }

  remove(client: Client): void {
    this.#clients.delete(client);
    this.#hungry.delete(client);
    if (this.#clients.size === 0) this.#onDrained?.();
    this.#noteWhetherBusy();
  }

  /** Gives the client a turn to send, at once if there is room. */
  request(client: Client): void {
    if (!this.#clients.has(client)) return;
    this.#hungry.add(client);
    if (!this.#isPumping) this.#pump(!this.#isListening);
  }

  /** Takes in the results that are ready. */
  poll(): void {
    if (!this.#isPumping) this.#pump(true);
  }

  hasRoom(): boolean {
    return this.#freeRecords.length > 0 && inboxLength(this.control) < INBOX_RECORDS;
  }

  /** Queues a submission to run in the scope whose node is `scope`. Throws if its input cannot be sent. */
  send(submission: Submission, scope: number): void {
    const { words } = this.control;
    this.#crew.ensure(this.control.threads);
    const record = this.#freeRecords[this.#freeRecords.length - 1];
    words[record + Field.definition] = submission.client.definition.id();
    this.#writeInput(submission, record);
    this.#lastRoot = (this.#lastRoot % 0x3ffffffe) + 2;
    words[record + Field.scope] = scope;
    words[record + Field.root] = this.#lastRoot;
    submission.record = record;
    this.#freeRecords.pop();
    this.#enqueue(submission);
  }

  /** Takes back the client's submissions that no worker has begun, and returns how many. */
  withdraw(client: Client): number {
    let count = 0;
    for (const submission of this.#sent) {
      if (submission.client !== client || submission.record === 0 || !withdraw(this.control, submission.record))
        continue;
      this.#release(submission);
      count++;
    }
    this.#sent = this.#sent.filter(({ record }) => record !== 0);
    return count;
  }

  /** Replaces the workers that still run the client's tasks. */
  evict(client: Client): void {
    const theirs = this.#sent.filter((submission) => submission.client === client);
    this.#crew.evict(theirs.map(({ record }) => this.control.words[record + Field.root]));
  }

  /** How many tasks wait for a worker. */
  queued(): number {
    let count = this.#sent.filter(({ record }) => isQueued(this.control, record)).length;
    for (const client of this.#clients) count += client.backlog();
    return count;
  }

  /** Resolves when every call has ended; with `endsStreams`, those draw no more inputs. It is called once. */
  drain(endsStreams: boolean): Promise<void> | undefined {
    if (endsStreams) for (const client of this.#clients) client.onClose();
    if (this.#clients.size === 0) return undefined;
    return new Promise((resolve) => {
      this.#onDrained = resolve;
    });
  }

  #writeInput(submission: Submission, record: number): void {
    const { input, index, client } = submission;
    const shipment = fitsCell(input) ? undefined : new Shipment();
    try {
      writeCell(this.control, record + Field.cell, input, shipment);
    } catch (cause) {
      const { name } = client.definition;
      const reason = asError(cause, name).message;
      throw new TypeError(`input ${index} of task ${name} cannot be sent to another thread: ${reason}`, { cause });
    }
    submission.shipment = shipment;
    submission.bytes = shipment ? bytesInFlight(shipment.payload) : 0;
  }

  #enqueue(submission: Submission): void {
    this.control.words[submission.record + Field.outcome] = Outcome.pending;
    this.#sent.push(submission);
    enqueue(this.control, submission.record);
    // Wake workers early when there is much to send.
    if (++this.#unannounced === this.control.threads) this.#announce();
  }

  /** Queues a declined submission again with its shipment intact, which still holds what the caller has since freed. */
  #repeat(submission: Submission): boolean {
    if (submission.client.isStopping || inboxLength(this.control) >= INBOX_RECORDS) return false;
    try {
      submission.shipment?.repeat?.();
    } catch {
      // The input was changed. Sending it afresh reports that.
      return false;
    }
    this.#enqueue(submission);
    return true;
  }

  #release(submission: Submission): void {
    this.control.words[submission.record + Field.state] = FREE;
    this.#freeRecords.push(submission.record);
    submission.record = 0;
    submission.shipment?.release();
  }

  #announce(): void {
    if (this.#unannounced === 0) return;
    wakeWorkers(this.control, this.#unannounced);
    this.#unannounced = 0;
  }

  /** Takes in what had ended when the bell's count was `rung`. A later ending could overtake one that the scan missed. */
  #collect(rung: number): void {
    const { control } = this;
    const endedAt = ({ record }: Submission): number => control.words[record + Field.endedAt];
    const done: Submission[] = [];
    const waiting: Submission[] = [];
    for (const submission of this.#sent) {
      const hadEnded = isDone(control, submission.record) && ((endedAt(submission) - rung) | 0) < 0;
      (hadEnded ? done : waiting).push(submission);
    }
    this.#sent = waiting;
    if (done.some(({ client }) => client.needsEndingOrder)) done.sort((a, b) => (endedAt(a) - endedAt(b)) | 0);
    for (const submission of done) {
      const { client, record } = submission;
      const outcome = control.words[record + Field.outcome];
      if (outcome === Outcome.declined && this.#repeat(submission)) continue;
      const ending = outcome === Outcome.declined ? undefined : takeEnding(control, record, client.definition.name);
      this.#release(submission);
      client.receive(submission, ending, outcome === Outcome.lost);
    }
  }

  #feed(): void {
    for (const client of this.#hungry) {
      // A client keeps its place until it has had a turn, so that tasks start in the order of their submission.
      if (!this.hasRoom()) break;
      this.#hungry.delete(client);
      if (!client.feed()) this.#hungry.add(client);
    }
    this.#announce();
  }

  /** Collects and sends. Unless `collects`, a wait for the bell is already under way. */
  #pump(collects: boolean): void {
    const { words } = this.control;
    const rung = Atomics.load(words, Word.bell);
    this.#isPumping = true;
    try {
      if (collects) this.#collect(rung);
      this.#feed();
      const reason = noWorkersReason(this.control);
      if (reason !== undefined) for (const client of this.#clients) client.abort(noWorkersError(reason));
    } finally {
      this.#isPumping = false;
    }
    this.#noteWhetherBusy();
    if (!this.#isBusy || this.#isListening) return;
    this.#isListening = true;
    const ringing = awaitBell(this.control, rung);
    // Either way the next round is a new turn of the event loop.
    if (ringing) ringing.then(this.#onBell);
    else setImmediate(this.#onBell);
  }

  readonly #onBell = (): void => {
    this.#isListening = false;
    this.#pump(true);
  };

  /** A pending `waitAsync` does not keep the process alive, so the supervisor's handle does that. */
  #noteWhetherBusy(): void {
    const isBusy = this.#sent.length > 0 || this.#hungry.size > 0;
    if (isBusy === this.#isBusy || this.#isPumping) return;
    this.#isBusy = isBusy;
    busyDispatchers += isBusy ? 1 : -1;
    this.#crew.keepAlive(isBusy);
  }
}
