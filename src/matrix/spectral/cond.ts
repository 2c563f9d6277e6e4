import { checkOptions } from '../../support/checks.ts';
import { type MatrixLike, matrixOf } from '../arguments.ts';
import { shapeText } from '../view.ts';
import { scaledValues } from './decompose.ts';

export interface CondOptions {
  /** The norm: 2 by default. */
  readonly ord?: number | 'fro';
}

/** ‖A‖·‖A⁻¹‖, the condition number. */
export function cond(a: MatrixLike, options?: CondOptions): number {
  const elements = matrixOf('cond', 'a', a);
  checkOptions('cond: options', options, []);
  if (elements.rows * elements.cols === 0)
    throw new RangeError(`cond: a must not be empty; got ${shapeText(elements)}`);
  const { s } = scaledValues('cond', elements);
  return s[0] === 0 ? Number.POSITIVE_INFINITY : s[0] / s[s.length - 1];
}
