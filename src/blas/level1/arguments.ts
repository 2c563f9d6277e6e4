import type { FloatArray, FloatArrayType } from '../../heap/arrays.ts';
import { addressOf, type StridedVector } from '../../heap/strided.ts';
import { checkWhole, vectorArgument } from '../checks.ts';
import { overlaps, refuseOverlap } from '../overlap.ts';

/** A checked vector of level 1, where Netlib allows a stride of 0 and takes a negative N as 0. */
export function level1Vector(
  routine: string,
  name: string,
  type: FloatArrayType,
  N: number,
  data: FloatArray,
  stride: number,
  offset: number,
): StridedVector {
  checkWhole(routine, 'N', N);
  return vectorArgument(routine, name, type, data, Math.max(N, 0), stride, offset);
}

/** Throws if x and y overlap, unless they are one vector: then each element meets only itself, and the result is plain. */
export function checkSameOrDisjoint(routine: string, x: StridedVector, y: StridedVector): void {
  if (!overlaps(x, y)) return;
  const inStep = x.length === 1 || (x.stride === y.stride && x.stride !== 0);
  if (!(inStep && addressOf(x) === addressOf(y))) refuseOverlap(routine, 'y', 'x');
}
