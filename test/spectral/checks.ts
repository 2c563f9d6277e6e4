// The worst LAPACK ratio of each decomposition. A wrong shape or order gives Infinity.
import { eig, eigh, eigvalsh, svd, svdvals } from 'forkblas';
import { multiply, norm1, rowsOf, scaled, subtract, tabulate, transpose } from '../support/matrices.ts';
import { EPSILON, orthogonalityRatio, residualRatio } from '../support/ratios.ts';

export const largest = (values) => Array.from(values).reduce((worst, value) => Math.max(worst, Math.abs(value)), 0);
const isSorted = (values, direction) => values.every((value, i) => i === 0 || direction * (value - values[i - 1]) >= 0);
const demand = (condition) => (condition ? 0 : Number.POSITIVE_INFINITY);
const timesDiagonal = (a, values) => rowsOf(a).map((row) => Array.from(values, (value, j) => row[j] * value));

/** max|actual − expected| / (n·ε·max|expected|) */
export function valueRatio(actual, expected) {
  const error = largest(Array.from(expected, (value, i) => value - actual[i]));
  return demand(actual.length === expected.length) + (error && error / largest(expected) / expected.length / EPSILON);
}

export function svdRatio(a, fullMatrices = false) {
  const { u, s, vt } = svd(a, { fullMatrices });
  const [m, n] = [a.length, a[0].length];
  const k = Math.min(m, n);
  const shapes = fullMatrices ? [m, m, k, n, n] : [m, k, k, k, n];
  return Math.max(
    demand(`${[u.rows, u.cols, s.length, vt.rows, vt.cols]}` === `${shapes}` && isSorted(s, -1) && s[k - 1] >= 0),
    residualRatio(a, timesDiagonal(u, s), vt.toArray().slice(0, k)),
    orthogonalityRatio(u),
    orthogonalityRatio(transpose(vt)),
    valueRatio(svdvals(a), s),
  );
}

export function eighRatio(a) {
  const { values, vectors } = eigh(a);
  return Math.max(
    demand(values.length === a.length && isSorted(values, 1)),
    residualRatio(a, timesDiagonal(vectors, values), transpose(vectors)),
    orthogonalityRatio(vectors),
    valueRatio(eigvalsh(a), values),
  );
}

/** Whether pairs are adjacent and conjugate, real vectors are real, and each vector's largest element is real. */
function followsConventions({ real, imag }, x, y) {
  return real.every((_, j) => {
    const sizes = x.map((row, i) => Math.hypot(row[j], y[i][j]));
    const peak = largest(sizes) * (1 - 1e-12);
    if (!sizes.some((size, i) => size >= peak && y[i][j] === 0)) return false;
    if (imag[j] === 0) return y.every((row) => row[j] === 0);
    const other = j + Math.sign(imag[j]);
    const isConjugate = x.every((row, i) => row[j] === row[other] && y[i][j] === -y[i][other]);
    return real[other] === real[j] && imag[other] === -imag[j] && isConjugate;
  });
}

/** Also checks the trace, which a value that was lost or found twice would change. */
export function eigRatio(matrix, options) {
  const result = eig(matrix, options);
  const n = matrix.length;
  const [x, y] = [result.vectors.real.toArray(), result.vectors.imag.toArray()];
  const factor = 2 ** Math.min(1000, -Math.round(Math.log2(largest(matrix.flat()) || 1)));
  const a = scaled(matrix, factor);
  const [real, imag] = [result.real, result.imag].map((part) => part.map((value) => value * factor));
  const errors = [
    norm1(
      subtract(
        multiply(a, x),
        tabulate(n, n, (i, j) => real[j] * x[i][j] - imag[j] * y[i][j]),
      ),
    ),
    norm1(
      subtract(
        multiply(a, y),
        tabulate(n, n, (i, j) => real[j] * y[i][j] + imag[j] * x[i][j]),
      ),
    ),
    Math.abs(real.reduce((sum, value, i) => sum + value - a[i][i], 0)),
  ];
  const lengths = real.map((_, j) => Math.sqrt(x.reduce((sum, row, i) => sum + row[j] ** 2 + y[i][j] ** 2, 0)) - 1);
  return Math.max(
    demand(real.length === n && followsConventions(result, x, y)),
    largest(errors) && largest(errors) / norm1(a) / n / EPSILON,
    largest(lengths) / n / EPSILON,
  );
}

/** The greatest distance from an expected [real, imag] to the computed eigenvalue that is matched with it. */
export function spectrumDistance({ real, imag }, expected) {
  const left = Array.from(real, (value, j) => [value, imag[j]]);
  const distances = expected.map(([re, im]) => {
    const each = left.map(([x, y]) => Math.hypot(x - re, y - im));
    const nearest = Math.min(...each);
    left.splice(each.indexOf(nearest), 1);
    return nearest;
  });
  return demand(real.length === expected.length) + largest(distances);
}

export const worstOver = (cases, ratioOf) => largest(cases.map((each) => ratioOf(each)));
