// matmul and matmulAsync: argument checks and the result's storage, around gemm and gemv.
import { checkArray, checkScalar } from '../blas/checks.ts';
import { gemm, gemmAsync } from '../blas/ops/gemm.ts';
import { gemv } from '../blas/ops/gemv.ts';
import { checkDisjoint } from '../blas/overlap.ts';
import { scopes } from '../heap/scope.ts';
import { asColumn, columnOf, rowOf, stridedMatrix, transposed } from '../heap/strided.ts';
import { checkOutOptions, isVector, matrixOf, outputOf, vectorOf } from './arguments.ts';
import { hold } from './storage.ts';
import { elementsOf, finishWrite, newView, type Strided, shapeText, View } from './view.ts';

export interface MatmulOptions<Out> {
  /** Where the result goes, in place of a new one. It may share no element with a factor. */
  out?: Out;
  /** What the product is multiplied by; 1 by default. */
  alpha?: number;
  /** What `out` is multiplied by before the product is added; 0 by default, which ignores what it held. */
  beta?: number;
}

const OPTIONS = ['out', 'alpha', 'beta'];

/** C = αAB + βC with its arguments checked. */
class Product {
  readonly alpha: number = 1;
  readonly beta: number = 0;
  readonly a: Strided;
  readonly b: Strided;
  readonly c: Strided;
  readonly result: View | Float64Array;

  constructor(routine: string, left: View, right: unknown, options: MatmulOptions<unknown> | undefined) {
    const byVector = isVector(right);
    const a = elementsOf(left, routine);
    const b = byVector ? asColumn(vectorOf(routine, 'b', right)) : matrixOf(routine, 'b', right);
    if (a.cols !== b.rows) {
      const [unit, got] = byVector ? ['elements', b.rows] : ['rows', shapeText(b)];
      throw new RangeError(`${routine}: b must have ${a.cols} ${unit} to follow a ${shapeText(a)} matrix; got ${got}`);
    }
    const out = options?.out;
    if (options !== undefined) {
      checkOutOptions(routine, options, OPTIONS);
      ({ alpha: this.alpha = 1, beta: this.beta = 0 } = options);
      checkScalar(routine, 'alpha', this.alpha);
      checkScalar(routine, 'beta', this.beta);
      if (this.beta !== 0 && out === undefined) throw new TypeError(`${routine}: beta needs out, which it scales`);
    }
    if (byVector) {
      this.result = out === undefined ? new Float64Array(a.rows) : vectorOutput(routine, out, a.rows);
      this.c = stridedMatrix(this.result, a.rows, 1);
    } else {
      this.result = out === undefined ? newView(a.rows, b.cols) : outputOf(routine, out, a.rows, b.cols);
      this.c = elementsOf(this.result);
    }
    this.a = a;
    this.b = b;
    if (out === undefined) return;
    checkDisjoint(routine, 'out', this.c, 'the matrix', a);
    checkDisjoint(routine, 'out', this.c, 'b', b);
  }

  end(): void {
    if (this.result instanceof View) finishWrite(this.result, this.c);
  }
}

function vectorOutput(routine: string, out: unknown, length: number): Float64Array {
  const vector = out as Float64Array;
  checkArray(routine, 'out', Float64Array, vector);
  if (vector.length !== length)
    throw new RangeError(`${routine}: out must have ${length} elements; got ${vector.length}`);
  return vector;
}

export function matmul(left: View, right: unknown, options?: MatmulOptions<unknown>): View | Float64Array {
  const product = new Product('matmul', left, right, options);
  const { alpha, a, b, beta, c } = product;
  try {
    if (c.cols === 1 && a.cols > 0) gemv(alpha, a, columnOf(b, 0), beta, columnOf(c, 0));
    else if (c.rows === 1 && a.cols > 0) gemv(alpha, transposed(b), rowOf(a, 0), beta, rowOf(c, 0));
    else gemm(alpha, a, b, beta, c);
  } finally {
    product.end();
  }
  return product.result;
}

export async function matmulAsync(
  left: View,
  right: unknown,
  options?: MatmulOptions<unknown>,
): Promise<View | Float64Array> {
  const product = new Product('matmulAsync', left, right, options);
  const { alpha, a, b, beta, c, result } = product;
  // The caller's scope ends before the result can be used.
  if (result instanceof View && options?.out === undefined) scopes.current?.delete(result.storage);
  const letGo = hold([a.data, b.data, c.data]);
  try {
    await gemmAsync(alpha, a, b, beta, c);
  } finally {
    product.end();
    letGo();
  }
  return result;
}
