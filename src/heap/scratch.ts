import { allocateTemporary, deallocate, excludeFromUsage } from './allocator.ts';
import { type FloatArrayType, viewAt } from './arrays.ts';

let scratchAddress = 0;
let scratchBytes = 0;

/**
 * The address of this thread's own uninitialised working space, of at least `bytes`, kept between calls.
 * It is valid only until the thread next forks, joins or asks for scratch: a join may run other work that uses it.
 */
export function threadScratch(bytes: number): number {
  if (bytes > scratchBytes) {
    const address = allocateTemporary(bytes);
    excludeFromUsage(address);
    if (scratchAddress !== 0) deallocate(scratchAddress);
    scratchAddress = address;
    scratchBytes = bytes;
  }
  return scratchAddress;
}

/** Calls `use` with an uninitialised heap array, which any thread may work on, and frees it afterwards. */
export function withTemporary<Type extends FloatArrayType, Result>(
  type: Type,
  length: number,
  use: (array: Type['prototype']) => Result,
): Result {
  const address = allocateTemporary(length * type.BYTES_PER_ELEMENT);
  try {
    return use(viewAt(type, address, length));
  } finally {
    deallocate(address);
  }
}
