// Seeded test matrices as nested arrays, made without the library.
import { seededRandom } from './random.ts';

export function tabulate(rows, cols, element) {
  const a = [];
  for (let i = 0; i < rows; i++) {
    const row = [];
    for (let j = 0; j < cols; j++) row.push(element(i, j));
    a.push(row);
  }
  return a;
}

/** The rows of a Matrix or of nested arrays; a vector becomes a column. */
export function rowsOf(a) {
  if (a.toArray) return a.toArray();
  return typeof a[0] === 'number' ? Array.from(a, (value) => [value]) : a;
}

export const identity = (n) => tabulate(n, n, (i, j) => (i === j ? 1 : 0));
export const diagonal = (values) => tabulate(values.length, values.length, (i, j) => (i === j ? values[i] : 0));
export const scaled = (a, factor) => rowsOf(a).map((row) => row.map((value) => value * factor));

export function transpose(matrix) {
  const a = rowsOf(matrix);
  return tabulate(a[0]?.length ?? 0, a.length, (i, j) => a[j][i]);
}

export function subtract(left, right) {
  const [a, b] = [rowsOf(left), rowsOf(right)];
  if (a.length !== b.length || a[0]?.length !== b[0]?.length) throw new Error('the shapes differ');
  return a.map((row, i) => row.map((value, j) => value - b[i][j]));
}

function dot(x, y) {
  if (x.length !== y.length) throw new Error('the inner sizes differ');
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

export function multiply(...factors) {
  return factors.map(rowsOf).reduce((a, b) => {
    const columns = transpose(b);
    return tabulate(a.length, columns.length, (i, j) => dot(a[i], columns[j]));
  });
}

/** The largest column sum of magnitudes. NaN propagates. */
export function norm1(a) {
  return Math.max(0, ...transpose(a).map((column) => column.reduce((sum, value) => sum + Math.abs(value), 0)));
}

/** Uniform in (−1, 1). */
export function randomMatrix(rows, cols, seed = 1) {
  const random = seededRandom(seed);
  return tabulate(rows, cols, () => 2 * random() - 1);
}

/** a·H for the reflector H along v, in place. */
function reflectRows(a, v) {
  const factor = 2 / dot(v, v);
  for (const row of a) {
    const weight = factor * dot(row, v);
    for (let j = 0; j < row.length; j++) row[j] -= weight * v[j];
  }
}

/** a·Q for a dense orthogonal Q that depends on the seed and the size alone, in place. */
function mixColumns(a, seed) {
  const cols = a[0]?.length ?? 0;
  for (const v of randomMatrix(Math.min(cols, 40), cols, seed)) reflectRows(a, v);
  return a;
}

/** U·diag(values)·Vᵀ for seeded orthogonal U and V. Missing values are 0. */
export function withSingularValues(rows, cols, values, seed = 1) {
  const start = tabulate(cols, rows, (i, j) => (i === j ? (values[i] ?? 0) : 0));
  return mixColumns(transpose(mixColumns(start, seed)), seed + 7919);
}

/** `count` values that fall geometrically from 1 to 1 / cond. */
export function geometric(count, cond) {
  return Array.from({ length: count }, (_, i) => cond ** (-i / Math.max(1, count - 1)));
}

/** A matrix of the given rank whose singular values fall from `scale` to `scale / cond`. */
export function conditioned(rows, cols, { cond = 10, rank = Math.min(rows, cols), scale = 1, seed = 1 } = {}) {
  return scaled(withSingularValues(rows, cols, geometric(rank, cond), seed), scale);
}

/** Q·diag(values)·Qᵀ for a seeded orthogonal Q, symmetric to the last bit. */
export function symmetricWithEigenvalues(values, seed = 1) {
  const a = mixColumns(transpose(mixColumns(diagonal(values), seed)), seed);
  return tabulate(a.length, a.length, (i, j) => a[Math.max(i, j)][Math.min(i, j)]);
}
