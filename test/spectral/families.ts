// Kinds of matrix that are hard on eigenvalue and singular value routines, each a function of an order and a seed.
import { geometric, multiply, randomMatrix, tabulate, transpose, withSingularValues } from '../support/matrices.ts';
import { seededRandom } from '../support/random.ts';

export const sequence = (n, element) => Array.from({ length: n }, (_, i) => element(i));

/** Nonnegative spectra. */
export const SPECTRA = {
  even: (n) => sequence(n, (i) => 1 - i / n),
  graded: (n) => geometric(n, 1e16),
  clustered: (n) => sequence(n, (i) => 1 + (i % 3) + i * 1e-15),
  'loosely clustered': (n) => sequence(n, (i) => 1 + (i % 2) + i * 1e-9),
  repeated: (n) => sequence(n, (i) => 1 + (i % 2)),
  'all equal': (n) => sequence(n, () => 3),
  'one large': (n) => sequence(n, (i) => (i === 0 ? 1 : 1e-16)),
  'half zero': (n) => sequence(n, (i) => (2 * i < n ? 1 + i : 0)),
};

/** Numbers of either sign whose exponents spread evenly over `decades`, with a share of `zeros`. */
function scattered(seed, decades, zeros = 0) {
  const random = seededRandom(seed);
  return () => (random() < zeros ? 0 : (random() - 0.5) * 10 ** (decades * (random() - 0.5)));
}

const bands = (n, diagonal, beside) => ({ d: sequence(n, diagonal), e: sequence(n - 1, beside) });
const falling = (n, decades) => (i) => 10 ** ((-decades * i) / n);

/** Diagonals and off-diagonals, which the reductions pass on as they are. */
export const BANDS = {
  Toeplitz: (n) =>
    bands(
      n,
      () => 2,
      () => -1,
    ),
  'zero diagonal': (n) =>
    bands(
      n,
      () => 0,
      (i) => Math.sqrt((i + 1) * (n - i - 1)),
    ),
  Wilkinson: (n) =>
    bands(
      n,
      (i) => Math.abs(i - (n - 1) / 2),
      () => 1,
    ),
  'glued Wilkinson': (n) =>
    bands(
      n,
      (i) => Math.abs((i % 11) - 5),
      (i) => (i % 11 === 10 ? 1e-8 : 1),
    ),
  'nearly the identity': (n, seed) =>
    bands(
      n,
      () => 1,
      (i) => 4e-15 * Math.sin(seed + i * i),
    ),
  'graded down': (n) => bands(n, falling(n, 300), falling(n, 300)),
  'graded up': (n) =>
    bands(
      n,
      (i) => falling(n, 300)(n - i),
      (i) => falling(n, 300)(n - i),
    ),
  'graded to the middle': (n) =>
    bands(
      n,
      (i) => falling(n, 400)(Math.min(i, n - i)),
      (i) => falling(n, 400)(Math.min(i, n - i)),
    ),
  scattered: (n, seed) => bands(n, scattered(seed, 30), scattered(seed + 1, 30)),
  'wildly scattered': (n, seed) => bands(n, scattered(seed, 560, 0.2), scattered(seed + 1, 560, 0.05)),
};

export const tridiagonal = ({ d, e }) =>
  tabulate(d.length, d.length, (i, j) => (i === j ? d[i] : Math.abs(i - j) === 1 ? e[Math.min(i, j)] : 0));
export const bidiagonal = ({ d, e }) =>
  tabulate(d.length, d.length, (i, j) => (i === j ? d[i] : j === i + 1 ? e[i] : 0));
export const symmetrized = (a) => tabulate(a.length, a.length, (i, j) => a[Math.max(i, j)][Math.min(i, j)]);
export const cyclicShift = (n) => tabulate(n, n, (i, j) => (i === (j + 1) % n ? 1 : 0));
const orthogonal = (n, seed) =>
  withSingularValues(
    n,
    n,
    sequence(n, () => 1),
    seed,
  );

/** Q·A·Qᵀ for a seeded orthogonal Q. */
export function disguised(a, seed = 1) {
  const q = orthogonal(a.length, seed);
  return multiply(q, a, transpose(q));
}

const jordan = (n, size, value) =>
  bidiagonal(
    bands(
      n,
      () => value,
      (i) => ((i + 1) % size === 0 ? 0 : 1),
    ),
  );
const rotationsChained = (n) => tabulate(n, n, (i, j) => (i === (j ^ 1) ? j - i : j === i + 2 ? 1 : 0));

export const SQUARES = {
  random: (n, seed) => randomMatrix(n, n, seed),
  zero: (n) => tabulate(n, n, () => 0),
  ones: (n) => tabulate(n, n, () => 1),
  orthogonal,
  'cyclic shift': cyclicShift,
  'skew-symmetric': (n, seed) =>
    symmetrized(randomMatrix(n, n, seed)).map((row, i) => row.map((value, j) => value * Math.sign(i - j))),
  'Jordan block': (n) => jordan(n, n, 3),
  'nilpotent, lower': (n) => transpose(jordan(n, n, 0)),
  'disguised Jordan blocks': (n, seed) => disguised(jordan(n, 4, 1), seed),
  'defective complex pair': rotationsChained,
  'disguised defective pair': (n, seed) => disguised(rotationsChained(n), seed),
  'weakly coupled swaps': (n) => tabulate(n, n, (i, j) => (i === (j ^ 1) ? 1 : i === (j + 1) % n ? 1e-9 : 0)),
  Grcar: (n) => tabulate(n, n, (i, j) => (j === i - 1 ? -1 : j >= i && j <= i + 3 ? 1 : 0)),
  Frank: (n) => tabulate(n, n, (i, j) => (j >= i - 1 ? n - Math.max(i, j) : 0)),
  companion: (n, seed) => {
    const coefficient = scattered(seed, 20);
    return tabulate(n, n, (i, j) => (i === 0 ? coefficient() : i === j + 1 ? 1 : 0));
  },
  'nearly triangular': (n, seed) =>
    randomMatrix(n, n, seed).map((row, i) => row.map((value, j) => (j >= i ? value : j === i - 1 ? 1e-25 * value : 0))),
  'graded rows': (n, seed) => randomMatrix(n, n, seed).map((row, i) => row.map((value) => value * falling(n, 200)(i))),
  'sparse integers': (n, seed) =>
    randomMatrix(n, n, seed).map((row) => row.map((value) => (Math.abs(value) < 2 / n ? Math.sign(value) : 0))),
  scattered: (n, seed) => tabulate(n, n, scattered(seed, 30, 0.3)),
  'wildly scattered': (n, seed) => tabulate(n, n, scattered(seed, 560, 0.5)),
};
