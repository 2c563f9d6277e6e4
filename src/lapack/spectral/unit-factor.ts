import { exponentOf, timesPowerOfTwo } from '../scaling.ts';

/** The power of two that brings `size` to between 1 and 2, or as near as a finite one can. */
export function unitFactor(size: number): number {
  return timesPowerOfTwo(1, Math.min(1023, -exponentOf(size)));
}
