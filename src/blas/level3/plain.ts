// The full checks take several times as long as a 2 × 2 product. These tests accept the commonest valid calls at a
// glance. They refuse nothing: whatever they do not accept goes through the full checks.
import type { FloatArray, FloatArrayType } from '../../heap/arrays.ts';

export function areCounts(x: number, y: number, z: number): boolean {
  return Number.isInteger(x) && Number.isInteger(y) && Number.isInteger(z) && x > 0 && y > 0 && z > 0;
}

/** Whether `data` is of that type and holds `lines` lines of `length` elements, `leading` apart. */
export function holdsLines(
  type: FloatArrayType,
  data: FloatArray,
  lines: number,
  length: number,
  leading: number,
): boolean {
  return data instanceof type && leading >= length && (lines - 1) * leading + length <= data.length;
}

/** The last small arrays found apart. A loop passes the same ones again, and `buffer` is a slow getter. */
const apart: Record<'A' | 'B' | 'C', FloatArray | null> = { A: null, B: null, C: null };

/** `apart` keeps no more memory than this from the collector. */
const REMEMBERED_BYTES = 4096;

function inspect(A: FloatArray, B: FloatArray, C: FloatArray): boolean {
  const left = A.buffer;
  const right = B.buffer;
  const out = C.buffer;
  if (out === left || out === right) return false;
  if (!(out instanceof ArrayBuffer && left instanceof ArrayBuffer && right instanceof ArrayBuffer)) return false;
  if (out.byteLength + left.byteLength + right.byteLength <= REMEMBERED_BYTES) {
    apart.A = A;
    apart.B = B;
    apart.C = C;
  }
  return true;
}

/** Whether the arrays are unshared, so that none can have been freed, and C's memory is its own. */
export function areOrdinaryAndApart(A: FloatArray, B: FloatArray, C: FloatArray): boolean {
  return (C === apart.C && A === apart.A && B === apart.B) || inspect(A, B, C);
}
