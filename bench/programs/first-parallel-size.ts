// Finds the least n at which dgemm on ordinary arrays uses the pool, once the workers are running.
import { commonPool } from 'forkblas';
import { forkblasEntrant } from '../../src/cli/measure/trials.ts';

const MAX_SIZE = 256;
const { trials } = forkblasEntrant();

function usesPool(n: number): boolean {
  const trial = trials.dgemm({ routine: 'dgemm', n, ordinary: true });
  const { executed } = commonPool().stats();
  for (let call = 0; call < 5; call++) trial.run();
  return commonPool().stats().executed !== executed;
}

let n = 2;
while (n < MAX_SIZE && !usesPool(n)) n++;
console.log(JSON.stringify({ n }));
