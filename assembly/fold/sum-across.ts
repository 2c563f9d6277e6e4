import { Read } from './read';
import { Compensated, Deviations, Sum, Term } from './terms';

class Columns {
  /** The roots of two neighbouring columns, or of a last one twice. */
  @inline static root<K, T>(both: bool, x: usize, center: v128, scale: v128): v128 {
    return Term.root<K, f64>(Read.vector<T, f64>(both, x, 0), center, scale);
  }

  @inline static add<K, T>(
    both: bool,
    eight: bool,
    x: usize,
    pitch: usize,
    centers: usize,
    scale: v128,
    state: usize,
    plane: usize,
  ): void {
    const center = Term.is<K, Deviations>() ? v128.load(centers) : scale;
    let roots = Columns.root<K, T>(both, x, center, scale);
    let leaf = Term.of<K, f64>(roots);
    if (eight) {
      const r1 = Columns.root<K, T>(both, x + pitch, center, scale);
      const r2 = Columns.root<K, T>(both, x + 2 * pitch, center, scale);
      const r3 = Columns.root<K, T>(both, x + 3 * pitch, center, scale);
      const r4 = Columns.root<K, T>(both, x + 4 * pitch, center, scale);
      const r5 = Columns.root<K, T>(both, x + 5 * pitch, center, scale);
      const r6 = Columns.root<K, T>(both, x + 6 * pitch, center, scale);
      const r7 = Columns.root<K, T>(both, x + 7 * pitch, center, scale);
      leaf = Sum.ofFour<f64>(
        Term.pair<K, f64>(roots, r1),
        Term.pair<K, f64>(r2, r3),
        Term.pair<K, f64>(r4, r5),
        Term.pair<K, f64>(r6, r7),
      );
      roots = f64x2.add(Sum.ofFour<f64>(roots, r1, r2, r3), Sum.ofFour<f64>(r4, r5, r6, r7));
    }
    const total = v128.load(state);
    const next = f64x2.add(total, leaf);
    v128.store(state, next);
    v128.store(state + plane, f64x2.add(v128.load(state + plane), Sum.error(total, leaf, next)));
    if (Term.is<K, Deviations>()) v128.store(state + 2 * plane, f64x2.add(v128.load(state + 2 * plane), roots));
  }

  @inline static addLines<K, T>(
    eight: bool,
    n: usize,
    x: usize,
    pitch: usize,
    centers: usize,
    scale: v128,
    state: usize,
    plane: usize,
  ): void {
    for (; n >= 2; n -= 2) {
      Columns.add<K, T>(true, eight, x, pitch, centers, scale, state, plane);
      x += 2 * sizeof<T>();
      centers += 16;
      state += 16;
    }
    if (n > 0) Columns.add<K, T>(false, eight, x, pitch, centers, scale, state, plane);
  }
}

/** Adds dense lines of n elements to n running sums of kind K: eight lines pairwise, and that sum with compensation. */
export function sumAcross<K, T>(
  lines: usize,
  pitch: usize,
  n: usize,
  x: usize,
  centers: usize,
  factor: f64,
  state: usize,
  plane: usize,
): void {
  const scale = f64x2.splat(factor);
  if (!Term.is<K, Compensated>()) {
    for (; lines >= 8; lines -= 8, x += 8 * pitch)
      Columns.addLines<K, T>(true, n, x, pitch, centers, scale, state, plane);
  }
  for (; lines > 0; lines--, x += pitch) Columns.addLines<K, T>(false, n, x, pitch, centers, scale, state, plane);
}
