import { expect, test } from 'vitest';
import { alloc, cholesky, free, lstsq, lu, Matrix, qr, solve } from '../../src/index.ts';
import { normwiseError } from '../linalg/support.ts';

test('the solvers work when their workspaces lie above the 2 GiB address', () => {
  const filler = alloc(2 ** 28 + 2 ** 20);
  const base = Matrix.randomNormal(900, 600, { seed: 1 });
  const a = base.transpose().matmul(base);
  const x = Matrix.random(600, 1, { seed: 2 }).toFlat();
  const b = a.matmul(x);
  const solutions = [
    solve(a, b),
    lstsq(a, b).x,
    ...[lu(a), cholesky(a), qr(a), qr(a, { pivoting: true })].map((kept) => kept.solve(b)),
  ];
  expect(Math.max(...solutions.map((solution) => normwiseError(solution, x)))).toBeLessThan(1e-12);
  expect(solve([[2]], [4])).toEqual(Float64Array.of(2));
  free(filler);
});
