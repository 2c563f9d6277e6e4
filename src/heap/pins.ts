// Keeps blocks allocated while this thread's pending calls use them: freeing such a block takes effect when they end.
import { capacityOf, deallocate, serialOf } from './allocator.ts';

const pinned = new Set<readonly number[]>();
/** The serials, by address, of blocks that were freed while pinned. */
const deferred = new Map<number, number>();

function isPinned(block: number): boolean {
  if (pinned.size === 0) return false;
  const end = block + capacityOf(block);
  for (const addresses of pinned) if (addresses.some((address) => address >= block && address < end)) return true;
  return false;
}

/** Holds the blocks that contain `addresses`, until the returned function is called. */
export function pin(addresses: readonly number[]): () => void {
  const held = [...addresses];
  pinned.add(held);
  return () => {
    pinned.delete(held);
    for (const [address, serial] of deferred) {
      if (!held.some((inside) => inside >= address) || isPinned(address)) continue;
      deferred.delete(address);
      deallocate(address, serial);
    }
  };
}

/** Whether that allocation is neither freed nor waiting to be. */
export function isAllocated(address: number, serial: number): boolean {
  return serial !== 0 && serialOf(address) === serial && (deferred.size === 0 || deferred.get(address) !== serial);
}

/** Frees a block now, or once it is unpinned. Returns false if it was freed before. */
export function freeWhenUnpinned(address: number, serial: number): boolean {
  if (!isAllocated(address, serial)) return false;
  if (!isPinned(address)) return deallocate(address, serial);
  deferred.set(address, serial);
  return true;
}
