import { commonPool, fork, Matrix, solve, task } from 'forkblas';
import { dnrm2 } from 'forkblas/blas';
import { readMatrix } from 'forkblas/io';
import { nameLengths } from './typed-tasks.ts';

const fib = task(function fib(n: number): number {
  const add = (a: number, b: number): number => a + b;
  if (n < 2) return n;
  const left = fork(fib, n - 1);
  return add(fib(n - 2), left.join());
});

async function main(): Promise<void> {
  console.log('started');
  const lengths: number[] = await commonPool().submit(nameLengths, ['a/bc', 'def']);
  const x: Float64Array = solve(Matrix.identity(2), [3, 4]);
  console.log(await commonPool().submit(fib, 15), ...lengths, dnrm2(2, x, 1), typeof readMatrix);
}

export function misuses(): void {
  // @ts-expect-error The input must be a number.
  fork(fib, 'text');
  // @ts-expect-error The result is a number.
  commonPool().invoke(fib, 1).toUpperCase();
}

main();
