// What every set-up must manage: a product that a worker helps with, and tasks both blocking and submitted.
import { commonPool, configure, fork, Matrix, task } from 'forkblas';
import { ddot } from 'forkblas/blas';

export async function check() {
  configure({ threads: 2 });
  const ones = Matrix.from(Array(300).fill(Array(300).fill(1)));
  let corner = 0;
  while (commonPool().stats().steals === 0) corner = ones.matmul(ones).get(299, 299);
  const fib = task((n) => (n < 2 ? n : fork(fib, n - 1).join() + fib(n - 2)));
  const square = task((x) => ddot(x.length, x, 1, x, 1));
  const results = [commonPool().invoke(fib, 15), await commonPool().submit(fib, 15)];
  return [corner, ...results, await commonPool().submit(square, Float64Array.of(3, 4))].join(' ');
}
