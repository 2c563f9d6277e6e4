// Products inside a panel. They are too thin to repay packing, so they read their operands where they lie.
import { Lanes } from '../common/lanes';
import { F64 } from './elements';

/** Rows summed at a time by `addCrossProduct`, so that its operands stay in cache while they are reused. */
const CROSS_ROWS: usize = 512;

/** The sizes of a tile are constants at each call, so its tests on them vanish when it is inlined. */
class Tile {
  @inline static subtractFrom(c: usize, low: v128, high: v128, pairs: i32): void {
    v128.store(c, f64x2.sub(v128.load(c), low));
    if (pairs > 1) v128.store(c, f64x2.sub(v128.load(c, 16), high), 16);
  }

  /** C −= A·B for 1 or 2 pairs of rows and 1, 2 or 4 columns. */
  @inline static subtract(
    pairs: i32,
    cols: i32,
    k: usize,
    a: usize,
    lda: usize,
    b: usize,
    ldb: usize,
    c: usize,
    ldc: usize,
  ): void {
    let low0 = f64x2.splat(0);
    let low1 = low0;
    let low2 = low0;
    let low3 = low0;
    let high0 = low0;
    let high1 = low0;
    let high2 = low0;
    let high3 = low0;
    for (let from = a, at = b, end = b + F64 * k; at < end; from += lda, at += 8) {
      const low = v128.load(from);
      const high = pairs > 1 ? v128.load(from, 16) : low;
      let factor = Lanes.broadcast<f64>(at);
      low0 = Lanes.madd<f64>(low, factor, low0);
      if (pairs > 1) high0 = Lanes.madd<f64>(high, factor, high0);
      if (cols > 1) {
        factor = Lanes.broadcast<f64>(at + ldb);
        low1 = Lanes.madd<f64>(low, factor, low1);
        if (pairs > 1) high1 = Lanes.madd<f64>(high, factor, high1);
      }
      if (cols > 2) {
        factor = Lanes.broadcast<f64>(at + 2 * ldb);
        low2 = Lanes.madd<f64>(low, factor, low2);
        if (pairs > 1) high2 = Lanes.madd<f64>(high, factor, high2);
        factor = Lanes.broadcast<f64>(at + 3 * ldb);
        low3 = Lanes.madd<f64>(low, factor, low3);
        if (pairs > 1) high3 = Lanes.madd<f64>(high, factor, high3);
      }
    }
    Tile.subtractFrom(c, low0, high0, pairs);
    if (cols > 1) Tile.subtractFrom(c + ldc, low1, high1, pairs);
    if (cols > 2) {
      Tile.subtractFrom(c + 2 * ldc, low2, high2, pairs);
      Tile.subtractFrom(c + 3 * ldc, low3, high3, pairs);
    }
  }

  @inline static subtractColumns(
    cols: i32,
    m: usize,
    k: usize,
    a: usize,
    lda: usize,
    b: usize,
    ldb: usize,
    c: usize,
    ldc: usize,
  ): void {
    const quads = F64 * (m & ~3);
    for (let row: usize = 0; row < quads; row += 32) Tile.subtract(2, cols, k, a + row, lda, b, ldb, c + row, ldc);
    if (m & 2) Tile.subtract(1, cols, k, a + quads, lda, b, ldb, c + quads, ldc);
  }

  @inline static addTo(c: usize, first: v128, second: v128, cols: i32, ldc: usize): void {
    store<f64>(c, load<f64>(c) + Lanes.sum<f64>(first));
    if (cols > 1) store<f64>(c + ldc, load<f64>(c + ldc) + Lanes.sum<f64>(second));
  }

  /** C += Aᵀ·B for 1, 2 or 4 rows and 1 or 2 columns of C. `bytes` spans an even number of rows of A and B. */
  @inline static cross(
    rows: i32,
    cols: i32,
    bytes: usize,
    a: usize,
    lda: usize,
    b: usize,
    ldb: usize,
    c: usize,
    ldc: usize,
  ): void {
    let first0 = f64x2.splat(0);
    let first1 = first0;
    let first2 = first0;
    let first3 = first0;
    let second0 = first0;
    let second1 = first0;
    let second2 = first0;
    let second3 = first0;
    for (let from = a, at = b, end = b + bytes; at < end; from += 16, at += 16) {
      const first = v128.load(at);
      const second = cols > 1 ? v128.load(at + ldb) : first;
      let factor = v128.load(from);
      first0 = Lanes.madd<f64>(factor, first, first0);
      if (cols > 1) second0 = Lanes.madd<f64>(factor, second, second0);
      if (rows > 1) {
        factor = v128.load(from + lda);
        first1 = Lanes.madd<f64>(factor, first, first1);
        if (cols > 1) second1 = Lanes.madd<f64>(factor, second, second1);
      }
      if (rows > 2) {
        factor = v128.load(from + 2 * lda);
        first2 = Lanes.madd<f64>(factor, first, first2);
        if (cols > 1) second2 = Lanes.madd<f64>(factor, second, second2);
        factor = v128.load(from + 3 * lda);
        first3 = Lanes.madd<f64>(factor, first, first3);
        if (cols > 1) second3 = Lanes.madd<f64>(factor, second, second3);
      }
    }
    Tile.addTo(c, first0, second0, cols, ldc);
    if (rows > 1) Tile.addTo(c + 8, first1, second1, cols, ldc);
    if (rows > 2) {
      Tile.addTo(c + 16, first2, second2, cols, ldc);
      Tile.addTo(c + 24, first3, second3, cols, ldc);
    }
  }

  @inline static crossRows(
    rows: i32,
    n: usize,
    bytes: usize,
    a: usize,
    lda: usize,
    b: usize,
    ldb: usize,
    c: usize,
    ldc: usize,
  ): void {
    let j: usize = 0;
    for (; j + 2 <= n; j += 2) Tile.cross(rows, 2, bytes, a, lda, b + j * ldb, ldb, c + j * ldc, ldc);
    if (n & 1) Tile.cross(rows, 1, bytes, a, lda, b + j * ldb, ldb, c + j * ldc, ldc);
  }
}

/** Rows updated at a time by `subtractProduct`, so that they stay in the first-level cache across its columns. */
const UPDATE_ROWS: usize = 64;

/** C −= A·B, where A is m × k and B is k × n. */
export function subtractProduct(
  m: usize,
  n: usize,
  k: usize,
  a: usize,
  lda: usize,
  b: usize,
  ldb: usize,
  c: usize,
  ldc: usize,
): void {
  for (let row: usize = 0; row < m; row += UPDATE_ROWS) {
    const rows = min(UPDATE_ROWS, m - row);
    const from = a + F64 * row;
    const to = c + F64 * row;
    let j: usize = 0;
    for (; j + 4 <= n; j += 4) Tile.subtractColumns(4, rows, k, from, lda, b + j * ldb, ldb, to + j * ldc, ldc);
    if (n & 2) {
      Tile.subtractColumns(2, rows, k, from, lda, b + j * ldb, ldb, to + j * ldc, ldc);
      j += 2;
    }
    if (n & 1) Tile.subtractColumns(1, rows, k, from, lda, b + j * ldb, ldb, to + j * ldc, ldc);
  }
  if ((m & 1) === 0) return;
  const last = F64 * (m - 1);
  for (let j: usize = 0; j < n; j++) {
    let sum: f64 = 0;
    for (let p: usize = 0; p < k; p++) sum += load<f64>(a + last + p * lda) * load<f64>(b + F64 * p + j * ldb);
    store<f64>(c + last + j * ldc, load<f64>(c + last + j * ldc) - sum);
  }
}

/** C += Aᵀ·B, where A is k × m and B is k × n. */
export function addCrossProduct(
  m: usize,
  n: usize,
  k: usize,
  a: usize,
  lda: usize,
  b: usize,
  ldb: usize,
  c: usize,
  ldc: usize,
): void {
  const even = k & ~1;
  for (let row: usize = 0; row < even; row += CROSS_ROWS) {
    const bytes = F64 * min(CROSS_ROWS, even - row);
    const left = a + F64 * row;
    const right = b + F64 * row;
    let i: usize = 0;
    for (; i + 4 <= m; i += 4) Tile.crossRows(4, n, bytes, left + i * lda, lda, right, ldb, c + F64 * i, ldc);
    if (m & 2) {
      Tile.crossRows(2, n, bytes, left + i * lda, lda, right, ldb, c + F64 * i, ldc);
      i += 2;
    }
    if (m & 1) Tile.crossRows(1, n, bytes, left + i * lda, lda, right, ldb, c + F64 * i, ldc);
  }
  if (k === even) return;
  for (let j: usize = 0; j < n; j++) {
    const factor = load<f64>(b + F64 * even + j * ldb);
    for (let i: usize = 0; i < m; i++) {
      const to = c + F64 * i + j * ldc;
      store<f64>(to, load<f64>(to) + load<f64>(a + F64 * even + i * lda) * factor);
    }
  }
}
