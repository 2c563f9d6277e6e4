import { allocate, excludeFromUsage } from './allocator.ts';
import { heap } from './memory.ts';

const idsByText = new Map<string, number>();

/** Keeps `text` in the heap for good, and returns a positive id by which any thread can load it. Equal texts share one. */
export function storeText(text: string): number {
  let id = idsByText.get(text);
  if (id === undefined) {
    const bytes = Buffer.from(text);
    const address = allocate(4 + bytes.length);
    excludeFromUsage(address);
    id = address / 4;
    heap().i32[id] = bytes.length;
    Buffer.from(heap().buffer, address + 4, bytes.length).set(bytes);
    idsByText.set(text, id);
  }
  return id;
}

export function loadText(id: number): string {
  const { buffer, i32 } = heap();
  return Buffer.from(buffer, 4 * id + 4, i32[id]).toString();
}
