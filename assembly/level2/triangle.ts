// Products and solves with a triangle, four lines at a time: a sweep beside the diagonal, and scalars in the 4×4 block
// on it. Line i holds elements i to n − 1 if `upper`, else 0 to i.
import { Element } from './element';
import { Mode, sweep } from './sweep';

class Group {
  /** Sweeps what lines `first` to `end` − 1 hold outside their diagonal block. `a` is element 0 of line `first`. */
  @inline static sweep<M, T>(
    upper: bool,
    n: usize,
    first: usize,
    end: usize,
    a: usize,
    pitch: usize,
    x: usize,
    y: usize,
    sign: T,
  ): void {
    const from = upper ? end * sizeof<T>() : 0;
    const own = first * sizeof<T>();
    sweep<M, T>(end - first, upper ? n - end : first, a + from, pitch, x + from, y + from, x + own, y + own, sign);
  }
}

/** Adds to y what `lines` lines, from line `first` at `a`, give to the product with x. */
export function multiplyTriangle<M, T>(
  upper: bool,
  unit: bool,
  n: usize,
  first: usize,
  lines: usize,
  a: usize,
  pitch: usize,
  x: usize,
  y: usize,
): void {
  const size = sizeof<T>();
  for (const last = first + lines; first < last; first += 4) {
    const end = min(first + 4, last);
    Group.sweep<M, T>(upper, n, first, end, a, pitch, x, y, 1 as T);
    for (let i = first; i < end; i++, a += pitch) {
      const own = load<T>(x + i * size);
      let sum = unit ? own : mul<T>(own, load<T>(a + i * size));
      const stop = (upper ? end : i) * size;
      for (let at = (upper ? i + 1 : first) * size; at < stop; at += size) {
        const element = load<T>(a + at);
        if (Mode.dots<M>()) sum = add<T>(sum, mul<T>(element, load<T>(x + at)));
        if (Mode.axpys<M>()) Element.add<T>(y + at, mul<T>(element, own));
      }
      Element.add<T>(y + i * size, sum);
    }
  }
}

/** x ← A⁻¹x, where the lines are A's rows for Dots, and its columns for Axpys. */
export function solveTriangle<M, T>(upper: bool, unit: bool, n: usize, a: usize, pitch: usize, x: usize): void {
  const size = sizeof<T>();
  const backward = upper === Mode.dots<M>();
  for (let done: usize = 0; done < n; done += 4) {
    const count = min<usize>(4, n - done);
    const first = backward ? n - done - count : done;
    const end = first + count;
    if (Mode.dots<M>()) Group.sweep<M, T>(upper, n, first, end, a + first * pitch, pitch, x, x, -1 as T);
    for (let k: usize = 0; k < count; k++) {
      const i = backward ? end - 1 - k : first + k;
      const line = a + i * pitch;
      const start = (upper ? i + 1 : first) * size;
      const stop = (upper ? end : i) * size;
      let value = load<T>(x + i * size);
      if (Mode.dots<M>()) {
        for (let at = start; at < stop; at += size) value = sub<T>(value, mul<T>(load<T>(line + at), load<T>(x + at)));
      }
      if (!unit) value = div<T>(value, load<T>(line + i * size));
      store<T>(x + i * size, value);
      if (Mode.axpys<M>()) {
        for (let at = start; at < stop; at += size) Element.add<T>(x + at, -mul<T>(load<T>(line + at), value));
      }
    }
    if (Mode.axpys<M>()) Group.sweep<M, T>(upper, n, first, end, a + first * pitch, pitch, x, x, -1 as T);
  }
}
