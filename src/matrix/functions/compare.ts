import { indexOf, transposed } from '../../heap/strided.ts';
import { checkBoolean, checkOptions } from '../../support/checks.ts';
import { checkFinite, type MatrixLike, matrixOf, operandOf } from '../arguments.ts';
import { broadcastShape, stretched } from '../elementwise/broadcast.ts';
import type { Operand } from '../elementwise/methods.ts';
import type { Strided } from '../view.ts';

export interface Tolerance {
  /** The difference allowed relative to |b|. */
  rtol?: number;
  /** The difference allowed besides. */
  atol?: number;
  /** Whether NaN counts as close to NaN; false by default. */
  equalNan?: boolean;
}

const EXACT: Required<Tolerance> = { rtol: 0, atol: 0, equalNan: false };
const NUMPY_DEFAULTS: Required<Tolerance> = { rtol: 1e-5, atol: 1e-8, equalNan: false };

function toleranceOf(
  routine: string,
  options: Tolerance | undefined,
  defaults: Required<Tolerance>,
): Required<Tolerance> {
  checkOptions(`${routine}: options`, options, Object.keys(defaults));
  const { rtol = defaults.rtol, atol = defaults.atol, equalNan = defaults.equalNan } = options ?? {};
  checkFinite(routine, 'rtol', rtol, 0);
  checkFinite(routine, 'atol', atol, 0);
  checkBoolean(`${routine}: equalNan`, equalNan);
  return { rtol, atol, equalNan };
}

function within(a: Strided, b: Strided, { rtol, atol, equalNan }: Required<Tolerance>): boolean {
  for (let i = 0; i < a.rows; i++) {
    for (let j = 0; j < a.cols; j++) {
      const x = a.data[indexOf(a, i, j)];
      const y = b.data[indexOf(b, i, j)];
      if (x === y || (Number.isFinite(x - y) && Math.abs(x - y) <= atol + rtol * Math.abs(y))) continue;
      if (!(equalNan && Number.isNaN(x) && Number.isNaN(y))) return false;
    }
  }
  return true;
}

/** Whether every |aᵢⱼ − bᵢⱼ| ≤ atol + rtol·|bᵢⱼ|, after broadcasting. By default rtol is 1e-5 and atol 1e-8. */
export function allClose(a: Operand, b: Operand, options?: Tolerance): boolean {
  const x = operandOf('allClose', 'a', a);
  const y = operandOf('allClose', 'b', b);
  const shape = broadcastShape('allClose', 'b', x, y);
  return within(stretched(x, shape), stretched(y, shape), toleranceOf('allClose', options, NUMPY_DEFAULTS));
}

/** Whether two matrices have one shape and equal elements. NaN equals nothing. */
export function equals(a: MatrixLike, b: MatrixLike): boolean {
  const x = matrixOf('equals', 'a', a);
  const y = matrixOf('equals', 'b', b);
  return x.rows === y.rows && x.cols === y.cols && within(x, y, EXACT);
}

/** Whether A = Aᵀ: exactly, unless a tolerance is given. */
export function isSymmetric(a: MatrixLike, options?: Tolerance): boolean {
  const x = matrixOf('isSymmetric', 'a', a);
  const tolerance = toleranceOf('isSymmetric', options, EXACT);
  return x.rows === x.cols && within(x, transposed(x), tolerance);
}

/** Where the elements other than 0 are, and their values, row by row. */
export function nonzero(a: MatrixLike): { rows: number[]; cols: number[]; values: number[] } {
  const x = matrixOf('nonzero', 'a', a);
  const found: ReturnType<typeof nonzero> = { rows: [], cols: [], values: [] };
  for (let i = 0; i < x.rows; i++) {
    for (let j = 0; j < x.cols; j++) {
      const value = x.data[indexOf(x, i, j)];
      if (value === 0) continue;
      found.rows.push(i);
      found.cols.push(j);
      found.values.push(value);
    }
  }
  return found;
}
