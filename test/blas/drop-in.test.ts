// Changing the import is the whole migration: the same calls give the same results, return values and error classes.
import { createRequire } from 'node:module';
import * as routines from 'forkblas/blas';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../support/random.ts';

const ours = { ...routines };
const stdlib = (name) => createRequire(import.meta.url)(`@stdlib/blas/base/${name}`);
const random = seededRandom(3);
const pick = (choices) => choices[Math.floor(random() * choices.length)];
const LARGEST = 9;

const ARGUMENTS = {
  asum: 'n x',
  nrm2: 'n x',
  damax: 'n x',
  dot: 'n x x',
  copy: 'n x x',
  swap: 'n x x',
  axpy: 'n scalar x x',
  scal: 'n scalar x',
  rot: 'n x x scalar scalar',
  rotm: 'n x x param',
  gemv: 'order trans size size scalar A x scalar x',
  ger: 'order size size scalar x x A',
  symv: 'order uplo size scalar A x scalar x',
  syr: 'order uplo size scalar x A',
  syr2: 'order uplo size scalar x x A',
  trmv: 'order uplo trans diag size A x',
  trsv: 'order uplo trans diag size A x',
};
const NAMES = [
  ...Object.keys(ARGUMENTS).map((base) => (base === 'damax' ? 'idamax' : `d${base}`)),
  ...['sdot', 'saxpy', 'sscal', 'snrm2', 'sgemv'],
];

/** The arguments of a random call, each as [role, value]. Any size up to LARGEST fits the arrays. */
function randomCall(name, ndarray) {
  const roles = ARGUMENTS[name.slice(1)].split(' ');
  const type = name[0] === 's' ? Float32Array : Float64Array;
  const array = (length) => type.from({ length }, () => pick([-1, 1]) * (0.5 + random()));
  // stdlib's dsymv.ndarray keeps the order and the leading dimension.
  const strided = ndarray && name !== 'dsymv';
  // For an offset that differs from x's, stdlib's drotm.ndarray reads y at x's.
  const offset = () => (name === 'drotm' ? 3 * LARGEST : 3 * LARGEST + pick([0, 1, 2]));
  const lda = LARGEST + pick([0, 2]);
  const [down, across] = pick([
    [lda, 1],
    [1, lda],
    [-lda, 1],
    [2, -2 * lda],
  ]);
  const stride = () => pick(roles[0] === 'n' ? [1, 1, -1, 2, -3, 0] : [1, 1, -1, 2, -3]);
  const make = {
    n: () => [['n', Math.floor(random() * (LARGEST + 2)) - 1]],
    size: () => [['size', Math.floor(random() * (LARGEST + 1))]],
    scalar: () => [['scalar', pick([0, 1, -0.5, 1.25])]],
    order: () => (strided ? [] : [['choice', pick(['row-major', 'column-major'])]]),
    uplo: () => [['choice', pick(['upper', 'lower'])]],
    diag: () => [['choice', pick(['unit', 'non-unit'])]],
    trans: () => [['choice', pick(['no-transpose', 'transpose', 'conjugate-transpose'])]],
    param: () => [['array', Float64Array.of(pick([-2, -1, 0, 1]), ...array(4))]],
    x: () => [['array', array(7 * LARGEST)], ['stride', stride()], ...(ndarray ? [['offset', offset()]] : [])],
    A: () => [
      ['array', array(450)],
      ...(strided
        ? [
            ['stride', down],
            ['stride', across],
            ['offset', 200],
          ]
        : [['lda', lda]]),
    ],
  };
  return roles.flatMap((role) => make[role]());
}

/** What a call returns, as a number or as which argument, and every array after it; or the class of its error. */
function outcome(routine, values) {
  const args = values.map((value) => (ArrayBuffer.isView(value) ? value.slice() : value));
  try {
    const returned = routine(...args);
    const first = typeof returned === 'number' ? returned : args.indexOf(returned);
    return [first, ...args.filter(ArrayBuffer.isView).flatMap((array) => [...array])];
  } catch (error) {
    return error.name;
  }
}

function agree(name, actual, expected) {
  if (typeof actual === 'string' || typeof expected === 'string') return actual === expected;
  const tolerance = (name[0] === 's' ? 1e-6 : 1e-13) * Math.max(...expected.map(Math.abs));
  return expected.every((value, i) => Math.abs(actual[i] - value) <= tolerance);
}

const shown = (values) => values.map((value) => (ArrayBuffer.isView(value) ? '[…]' : value)).join(', ');

describe.each([false, true])('ndarray form: %s', (ndarray) => {
  const formOf = (routine) => (ndarray ? routine.ndarray : routine);
  const disagreements = (name, calls) =>
    calls
      .filter((values) => !agree(name, outcome(formOf(ours[name]), values), outcome(formOf(stdlib(name)), values)))
      .map(shown);

  test.each(NAMES)('%s agrees on random arguments', (name) => {
    const calls = Array.from({ length: 60 }, () => randomCall(name, ndarray).map(([, value]) => value));
    expect(calls.filter((values) => typeof outcome(formOf(ours[name]), values) === 'string').map(shown)).toEqual([]);
    expect(disagreements(name, calls)).toEqual([]);
  });

  test.each(NAMES.filter((name) => ARGUMENTS[name.slice(1)].startsWith('order')))(
    '%s throws the same classes',
    (name) => {
      const BAD = { choice: 'sideways', size: -1, stride: 0, lda: 2 };
      const call = randomCall(name, ndarray).map(([role, value]) => [role, role === 'size' ? 3 : value]);
      const damaged = call.flatMap(([role], at) =>
        role in BAD ? [call.map(([, value], k) => (k === at ? BAD[role] : value))] : [],
      );
      const refused = damaged.filter((values) => typeof outcome(formOf(stdlib(name)), values) === 'string');
      expect(refused.length).toBeGreaterThan(3);
      expect(disagreements(name, refused)).toEqual([]);
    },
  );
});

test('drotg and drotg.assign agree', () => {
  const values = [0, 1, -1, 0.3, -0.4, 1e-9, -7e12];
  for (const [a, b] of values.flatMap((first) => values.map((second) => [first, second]))) {
    const expected = stdlib('drotg')(a, b);
    const actual = ours.drotg(a, b);
    expect(
      expected.every((value, i) => Math.abs(actual[i] - value) <= 4 * Number.EPSILON * Math.abs(value)),
      `${a}, ${b}`,
    ).toBe(true);
    const [r, z, c, s] = actual;
    expect([...ours.drotg.assign(a, b, new Float64Array(8), -2, 7)]).toEqual([0, s, 0, c, 0, z, 0, r]);
  }
});
