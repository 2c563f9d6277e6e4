import type { StridedVector } from '../../heap/strided.ts';

/** ‖x‖₂ */
export function nrm2(x: StridedVector): number {
  let m = 0;
  for (let i = 0; i < x.length; i++) m = Math.max(m, Math.abs(x.data[x.offset + i * x.stride]));
  if (m === 0 || !Number.isFinite(m)) return m;
  let s = 0;
  for (let i = 0; i < x.length; i++) s += (x.data[x.offset + i * x.stride] / m) ** 2;
  return m * Math.sqrt(s);
}
