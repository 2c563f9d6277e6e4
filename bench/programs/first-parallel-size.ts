// Finds the least n at which dgemm on ordinary arrays uses the pool. A process always shares the first product that may be.
import { commonPool } from 'forkblas';
import { dgemm } from 'forkblas/blas';

const MAX_SIZE = 256;

function usesPool(n: number): boolean {
  const [a, c] = [new Float64Array(n * n), new Float64Array(n * n)];
  dgemm('row-major', 'no-transpose', 'no-transpose', n, n, n, 1, a, n, a, n, 0, c, n);
  return commonPool().stats().executed > 0;
}

let n = 2;
while (n < MAX_SIZE && !usesPool(n)) n++;
console.log(JSON.stringify({ n }));
