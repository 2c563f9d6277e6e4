import type { StridedMatrix } from '../../heap/strided.ts';

/**
 * C = αAB + βC in JavaScript, for products that would be over before a kernel was reached. It goes in tiles of 2 × 2.
 * At an odd edge a tile's second row or column repeats its first, and is not stored.
 */
export function multiplyTiny(alpha: number, a: StridedMatrix, b: StridedMatrix, beta: number, c: StridedMatrix): void {
  const { data: left, cols: inner, rowStride: leftRow, colStride: leftCol } = a;
  const { data: right, rowStride: rightRow, colStride: rightCol } = b;
  const { data: out, rows, cols, rowStride: outRow, colStride: outCol } = c;
  for (let i = 0; i < rows; i += 2) {
    const below = i + 1 < rows ? leftRow : 0;
    for (let j = 0; j < cols; j += 2) {
      const beside = j + 1 < cols ? rightCol : 0;
      let s00 = 0;
      let s01 = 0;
      let s10 = 0;
      let s11 = 0;
      let x = a.offset + i * leftRow;
      let y = b.offset + j * rightCol;
      for (let p = 0; p < inner; p++, x += leftCol, y += rightRow) {
        const a0 = left[x];
        const a1 = left[x + below];
        const b0 = right[y];
        const b1 = right[y + beside];
        s00 += a0 * b0;
        s01 += a0 * b1;
        s10 += a1 * b0;
        s11 += a1 * b1;
      }
      let at = c.offset + i * outRow + j * outCol;
      out[at] = alpha * s00 + (beta === 0 ? 0 : beta * out[at]);
      if (j + 1 < cols) out[at + outCol] = alpha * s01 + (beta === 0 ? 0 : beta * out[at + outCol]);
      if (i + 1 === rows) continue;
      at += outRow;
      out[at] = alpha * s10 + (beta === 0 ? 0 : beta * out[at]);
      if (j + 1 < cols) out[at + outCol] = alpha * s11 + (beta === 0 ? 0 : beta * out[at + outCol]);
    }
  }
}
