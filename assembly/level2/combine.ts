import { Lanes } from '../common/lanes';

/** Adds `count` planes, `plane` bytes apart and padded to whole vectors, into the first, in a balanced tree. */
function addPlanes<T>(planes: usize, count: usize, plane: usize): void {
  for (let gap: usize = 1; gap < count; gap *= 2) {
    for (let k: usize = 0; k + gap < count; k += 2 * gap) {
      const to = planes + k * plane;
      for (let at = to; at < to + plane; at += 16)
        v128.store(at, v128.add<T>(v128.load(at), v128.load(at + gap * plane)));
    }
  }
}

/** y ← α Σ planes + βy. With β = 0, y is not read. */
export function combinePlanes<T>(
  n: usize,
  planes: usize,
  count: usize,
  plane: usize,
  alpha: T,
  beta: T,
  y: usize,
  step: usize,
): void {
  addPlanes<T>(planes, count, plane);
  if (step === sizeof<T>()) {
    for (; n >= Lanes.count<T>(); n -= Lanes.count<T>(), planes += 16, y += 16) {
      const product = v128.mul<T>(v128.splat<T>(alpha), v128.load(planes));
      v128.store(y, beta === 0 ? product : v128.add<T>(product, v128.mul<T>(v128.splat<T>(beta), v128.load(y))));
    }
  }
  for (; n > 0; n--, planes += sizeof<T>(), y += step) {
    const product = mul<T>(alpha, load<T>(planes));
    store<T>(y, beta === 0 ? product : add<T>(product, mul<T>(beta, load<T>(y))));
  }
}
