import { F64 } from './elements';

/** B = Aᵀ, where A is m × n. Eight columns of A go at a time, so that whole cache lines of B are written. */
export function transpose(m: usize, n: usize, a: usize, lda: usize, b: usize, ldb: usize): void {
  const evenRows = m & ~1;
  const evenCols = n & ~1;
  for (let firstCol: usize = 0; firstCol < evenCols; firstCol += 8) {
    const lastCol = min(firstCol + 8, evenCols);
    for (let i: usize = 0; i < evenRows; i += 2) {
      for (let j = firstCol; j < lastCol; j += 2) {
        const from = a + F64 * i + j * lda;
        const to = b + F64 * j + i * ldb;
        const left = v128.load(from);
        const right = v128.load(from + lda);
        v128.store(to, v128.shuffle<f64>(left, right, 0, 2));
        v128.store(to + ldb, v128.shuffle<f64>(left, right, 1, 3));
      }
    }
  }
  if (m & 1) {
    for (let j: usize = 0; j < n; j++)
      store<f64>(b + F64 * j + evenRows * ldb, load<f64>(a + F64 * evenRows + j * lda));
  }
  if (n & 1) {
    for (let i: usize = 0; i < m; i++)
      store<f64>(b + F64 * evenCols + i * ldb, load<f64>(a + F64 * i + evenCols * lda));
  }
}
