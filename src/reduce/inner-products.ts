import { blockOf, rowOf, type StridedMatrix, transposed } from '../heap/strided.ts';
import { VECTOR_TUNING } from '../kernels/tuning/vector.ts';
import { rowsAreLines } from '../sweep/tiling.ts';
import { type Axis, flattened } from './fold.ts';
import { sumProducts } from './fold-vector.ts';
import { Fold } from './kinds.ts';
import { CompensatedSum } from './totals.ts';

/** Σⱼ aᵢⱼbᵢⱼ for each row i. */
function rowProducts(a: StridedMatrix, b: StridedMatrix): Float64Array {
  const { rows, cols } = a;
  // Rows that run across memory share cache lines with their neighbours, so take a few columns at a time.
  const width = rowsAreLines(a) && rowsAreLines(b) ? cols : VECTOR_TUNING.maxSummedLines;
  const results = new Float64Array(rows);
  const totals = width < cols ? Array.from(results, () => new CompensatedSum()) : undefined;
  for (let col = 0; col < cols; col += width) {
    const left = blockOf(a, 0, col, rows, Math.min(width, cols - col));
    const right = blockOf(b, 0, col, rows, left.cols);
    for (let i = 0; i < rows; i++) {
      const part = sumProducts(Fold.products, rowOf(left, i), rowOf(right, i));
      totals?.[i].add(part);
      results[i] = totals ? totals[i].value : part;
    }
  }
  return results;
}

function wholeProduct(a: StridedMatrix, b: StridedMatrix): number {
  if (!rowsAreLines(a)) [a, b] = [transposed(a), transposed(b)];
  const x = flattened(a);
  const y = flattened(b);
  if (x && y) return sumProducts(Fold.products, x, y);
  const total = new CompensatedSum();
  for (const part of rowProducts(a, b)) total.add(part);
  return total.value;
}

/** Σ aᵢⱼbᵢⱼ over two matrices of one shape, as a whole or by axis. */
export function innerProducts(a: StridedMatrix, b: StridedMatrix, axis: Axis): Float64Array {
  if (axis === undefined) return Float64Array.of(wholeProduct(a, b));
  return axis === 1 ? rowProducts(a, b) : rowProducts(transposed(a), transposed(b));
}
