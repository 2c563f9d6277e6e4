// Values that cannot be written into the heap travel by message. The sender cannot know who will take its job, so it
// broadcasts, and each thread keeps a parcel for as long as the heap block that announces it is allocated.
import type { BroadcastChannel, MessagePort } from 'node:worker_threads';
import { serialOf } from '../../heap/allocator.ts';
import { loadLazily } from '../../support/lazy.ts';

interface Parcel {
  address: number;
  serial: number;
  value: unknown;
}

const SWEEP_MS = 1000;

const parcels = new Map<number, Parcel>();
let channel: BroadcastChannel | undefined;
let channelName: string | undefined;
let sweepAtSize = 16;
let sweepTimer: NodeJS.Timeout | undefined;

function workerThreads(): typeof import('node:worker_threads') {
  return loadLazily('node:worker_threads');
}

function sweep(): void {
  for (const [serial, { address }] of parcels) if (serialOf(address) !== serial) parcels.delete(serial);
  sweepAtSize = 2 * parcels.size + 16;
  clearTimeout(sweepTimer);
  sweepTimer = parcels.size > 0 ? setTimeout(sweep, SWEEP_MS).unref() : undefined;
}

function keep(parcel: Parcel): void {
  if (serialOf(parcel.address) !== parcel.serial) return;
  parcels.set(parcel.serial, parcel);
  if (sweepTimer === undefined || parcels.size >= sweepAtSize) sweep();
}

/** Starts receiving parcels, on a new channel unless one is named, and returns the channel's name. */
export function listenForParcels(name = `forkblas:${Math.random()}:${Math.random()}`): string {
  if (channelName === undefined) {
    channel = new (workerThreads().BroadcastChannel)(name);
    channel.onmessage = (event) => keep((event as { data: Parcel }).data);
    channel.unref();
    channelName = name;
  }
  return channelName;
}

/** Takes in what has arrived, without waiting for the event loop. */
function collect(): void {
  const port = channel as unknown as MessagePort;
  const { receiveMessageOnPort } = workerThreads();
  for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) keep(next.message);
}

/** Sends `value` to every thread that listens now, as the contents of the block at `address`. */
export function sendParcel(address: number, value: unknown): void {
  listenForParcels();
  collect();
  channel?.postMessage({ address, serial: serialOf(address), value } satisfies Parcel);
}

/** The parcel for the block at `address`; undefined if it was sent before this thread listened. */
export function findParcel(address: number): { value: unknown } | undefined {
  collect();
  return parcels.get(serialOf(address));
}
