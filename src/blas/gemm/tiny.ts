import type { StridedMatrix } from '../../heap/strided.ts';

/** C = αAB + βC in JavaScript, two columns at a time, for products that would be over before a kernel was reached. */
export function multiplyTiny(alpha: number, a: StridedMatrix, b: StridedMatrix, beta: number, c: StridedMatrix): void {
  const { data: left, cols: inner, colStride: leftStep } = a;
  const { data: right, rowStride: rightStep } = b;
  const { data: out, rows, cols } = c;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < cols; j += 2) {
      const isPair = j + 1 < cols;
      const beside = isPair ? b.colStride : 0;
      let first = 0;
      let second = 0;
      let x = a.offset + i * a.rowStride;
      let y = b.offset + j * b.colStride;
      for (let p = 0; p < inner; p++, x += leftStep, y += rightStep) {
        first += left[x] * right[y];
        second += left[x] * right[y + beside];
      }
      const at = c.offset + i * c.rowStride + j * c.colStride;
      out[at] = alpha * first + (beta === 0 ? 0 : beta * out[at]);
      if (isPair) out[at + c.colStride] = alpha * second + (beta === 0 ? 0 : beta * out[at + c.colStride]);
    }
  }
}
