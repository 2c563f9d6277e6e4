import type { MatrixLike, VectorLike } from '../arguments.ts';
import { MatrixBase, viewOf } from '../base.ts';
import type { View } from '../view.ts';
import { assign, binary, clip, type OutOptions, unary } from './apply.ts';
import { type ElementFunction, map } from './map.ts';

/** A number, a vector that stands for a row, or a matrix. A single row or column is repeated to fit. */
export type Operand = number | VectorLike | MatrixLike;

function resultOf<M>(like: MatrixBase, view: View, options: OutOptions<M> | undefined): M {
  return options?.out ?? new (like.constructor as new (view: View) => M)(view);
}

/** Matrix's element-wise methods, M being Matrix itself. Each returns a new matrix, or `out`. */
export abstract class ElementwiseMethods<M> extends MatrixBase {
  /** Overwrites the elements with those of `source`, which may overlap them. */
  assign(source: Operand): this {
    assign(viewOf(this), source);
    return this;
  }

  /** fn(aᵢⱼ, i, j), row by row. Given a task, task(aᵢⱼ) in parallel. */
  map(fn: ElementFunction, options?: OutOptions<M>): M {
    return resultOf(this, map(viewOf(this), fn, options), options);
  }

  /** min(max(aᵢⱼ, min), max) */
  clip(min: number, max: number, options?: OutOptions<M>): M {
    return resultOf(this, clip(viewOf(this), min, max, options), options);
  }

  /** aᵢⱼ + bᵢⱼ */
  add(b: Operand, options?: OutOptions<M>): M {
    return resultOf(this, binary('add', viewOf(this), b, options), options);
  }

  /** aᵢⱼ − bᵢⱼ */
  subtract(b: Operand, options?: OutOptions<M>): M {
    return resultOf(this, binary('subtract', viewOf(this), b, options), options);
  }

  /** aᵢⱼ·bᵢⱼ. For the matrix product, use `matmul`. */
  multiply(b: Operand, options?: OutOptions<M>): M {
    return resultOf(this, binary('multiply', viewOf(this), b, options), options);
  }

  /** aᵢⱼ / bᵢⱼ */
  divide(b: Operand, options?: OutOptions<M>): M {
    return resultOf(this, binary('divide', viewOf(this), b, options), options);
  }

  /** aᵢⱼ to the power bᵢⱼ. For a power of the matrix, use `matrixPower`. */
  pow(b: Operand, options?: OutOptions<M>): M {
    return resultOf(this, binary('pow', viewOf(this), b, options), options);
  }

  /** min(aᵢⱼ, bᵢⱼ), or NaN if either is. */
  minimum(b: Operand, options?: OutOptions<M>): M {
    return resultOf(this, binary('minimum', viewOf(this), b, options), options);
  }

  /** max(aᵢⱼ, bᵢⱼ), or NaN if either is. */
  maximum(b: Operand, options?: OutOptions<M>): M {
    return resultOf(this, binary('maximum', viewOf(this), b, options), options);
  }

  /** −aᵢⱼ */
  negative(options?: OutOptions<M>): M {
    return resultOf(this, unary('negative', viewOf(this), options), options);
  }

  abs(options?: OutOptions<M>): M {
    return resultOf(this, unary('abs', viewOf(this), options), options);
  }

  sign(options?: OutOptions<M>): M {
    return resultOf(this, unary('sign', viewOf(this), options), options);
  }

  floor(options?: OutOptions<M>): M {
    return resultOf(this, unary('floor', viewOf(this), options), options);
  }

  ceil(options?: OutOptions<M>): M {
    return resultOf(this, unary('ceil', viewOf(this), options), options);
  }

  /** The nearest integer, halves going to the even one, unlike `Math.round`. */
  round(options?: OutOptions<M>): M {
    return resultOf(this, unary('round', viewOf(this), options), options);
  }

  trunc(options?: OutOptions<M>): M {
    return resultOf(this, unary('trunc', viewOf(this), options), options);
  }

  sqrt(options?: OutOptions<M>): M {
    return resultOf(this, unary('sqrt', viewOf(this), options), options);
  }

  cbrt(options?: OutOptions<M>): M {
    return resultOf(this, unary('cbrt', viewOf(this), options), options);
  }

  exp(options?: OutOptions<M>): M {
    return resultOf(this, unary('exp', viewOf(this), options), options);
  }

  /** exp(aᵢⱼ) − 1, accurate near 0. */
  expm1(options?: OutOptions<M>): M {
    return resultOf(this, unary('expm1', viewOf(this), options), options);
  }

  /** ln aᵢⱼ */
  log(options?: OutOptions<M>): M {
    return resultOf(this, unary('log', viewOf(this), options), options);
  }

  /** ln(1 + aᵢⱼ), accurate near 0. */
  log1p(options?: OutOptions<M>): M {
    return resultOf(this, unary('log1p', viewOf(this), options), options);
  }

  log2(options?: OutOptions<M>): M {
    return resultOf(this, unary('log2', viewOf(this), options), options);
  }

  log10(options?: OutOptions<M>): M {
    return resultOf(this, unary('log10', viewOf(this), options), options);
  }

  sin(options?: OutOptions<M>): M {
    return resultOf(this, unary('sin', viewOf(this), options), options);
  }

  cos(options?: OutOptions<M>): M {
    return resultOf(this, unary('cos', viewOf(this), options), options);
  }

  tan(options?: OutOptions<M>): M {
    return resultOf(this, unary('tan', viewOf(this), options), options);
  }

  asin(options?: OutOptions<M>): M {
    return resultOf(this, unary('asin', viewOf(this), options), options);
  }

  acos(options?: OutOptions<M>): M {
    return resultOf(this, unary('acos', viewOf(this), options), options);
  }

  atan(options?: OutOptions<M>): M {
    return resultOf(this, unary('atan', viewOf(this), options), options);
  }

  sinh(options?: OutOptions<M>): M {
    return resultOf(this, unary('sinh', viewOf(this), options), options);
  }

  cosh(options?: OutOptions<M>): M {
    return resultOf(this, unary('cosh', viewOf(this), options), options);
  }

  tanh(options?: OutOptions<M>): M {
    return resultOf(this, unary('tanh', viewOf(this), options), options);
  }

  asinh(options?: OutOptions<M>): M {
    return resultOf(this, unary('asinh', viewOf(this), options), options);
  }

  acosh(options?: OutOptions<M>): M {
    return resultOf(this, unary('acosh', viewOf(this), options), options);
  }

  atanh(options?: OutOptions<M>): M {
    return resultOf(this, unary('atanh', viewOf(this), options), options);
  }
}
