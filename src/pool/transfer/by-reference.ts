import { adoptAllocation, allocationSerial, checkNotFreed } from '../../heap/arrays.ts';
import { heap, isHeapBuffer } from '../../heap/memory.ts';

/** One value's journey to another thread. */
export interface Transfer {
  /** The sender keeps an input reachable until its task has ended, but forgets a result at once. */
  readonly isResult: boolean;
  /** Notes a heap address that the value uses, so that a pending call can pin it. */
  uses(address: number): void;
  /** Keeps a reference to a result's block until the receiver has read the value, or it is dropped unread. */
  carries(address: number, serial: number): void;
}

/** A kind of object that travels as a description of where it lies in the heap, rather than as a copy. */
export interface ByReference<Value, Description> {
  readonly name: string;
  matches(value: object): boolean;
  /** The description must be structured-cloneable. Throwing refuses the value. */
  describe(value: Value, transfer: Transfer): Description;
  /** Makes the receiver's object. To outlive the message it must `retain` a block that was carried. */
  revive(description: Description): Value;
}

const kinds: ByReference<unknown, unknown>[] = [];

/** Call it at the top level of a module that every thread loads. */
export function registerByReference<Value, Description>(kind: ByReference<Value, Description>): void {
  kinds.push(kind);
}

export function referenceKindOf(value: object): ByReference<unknown, unknown> | undefined {
  for (const kind of kinds) if (kind.matches(value)) return kind;
  return undefined;
}

export function referenceKindNamed(name: string): ByReference<unknown, unknown> {
  return kinds.find((kind) => kind.name === name) as ByReference<unknown, unknown>;
}

type ViewConstructor = new (buffer: ArrayBufferLike, offset: number, length: number) => ArrayBufferView;

registerByReference<ArrayBufferView, [type: string, address: number, length: number, serial: number]>({
  name: 'heap array',
  matches: (value) => ArrayBuffer.isView(value) && isHeapBuffer(value.buffer),
  describe(view, transfer) {
    checkNotFreed('an array', view);
    transfer.uses(view.byteOffset);
    const { [Symbol.toStringTag]: type, length = view.byteLength } = view as Float64Array;
    return [type, view.byteOffset, length, allocationSerial(view)];
  },
  revive([type, address, length, serial]) {
    const view = new (Reflect.get(globalThis, type) as ViewConstructor)(heap().buffer, address, length);
    if (serial !== 0) adoptAllocation(view, serial);
    return view;
  },
});

registerByReference<SharedArrayBuffer, null>({
  name: 'heap buffer',
  matches: (value) => isHeapBuffer(value as SharedArrayBuffer),
  describe: () => null,
  revive: () => heap().buffer,
});
