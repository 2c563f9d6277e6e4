import { afterAll, expect, test } from 'vitest';
import { cholesky, configure, info, inverse, lstsq, lu, Matrix, qr, scope, solve } from '../../src/index.ts';
import { normwiseError } from './support.ts';

const { threads } = info();
afterAll(() => configure({ threads }));

const a = Matrix.randomNormal(510, 510, { seed: 1 });
const gram = a.transpose().matmul(a);
const tall = Matrix.randomNormal(3000, 110, { seed: 2 });

test.each([
  ['lu', () => lu(a).u],
  ['inverse', () => inverse(a)],
  ['cholesky', () => cholesky(gram)],
  ['qr', () => qr(a).q],
  ['pivoted qr', () => qr(tall, { pivoting: true }).r],
  ['lstsq', () => lstsq(tall.block(0, 0, 3000, 105), tall.block(0, 105, 3000, 5)).x],
])('%s has the same bits on 1, 2, 3 and 8 threads', (_, compute) => {
  const [alone, ...shared] = [1, 2, 3, 8].map((count) => {
    configure({ threads: count });
    return Buffer.from(scope(() => compute().toFlat()).buffer);
  });
  expect(shared.map((bytes) => bytes.equals(alone))).toEqual([true, true, true]);
});

test('wide panels, and the passes that are shared, give small residuals', () => {
  const n = 1501;
  const large = Matrix.randomNormal(n, n, { seed: 3 });
  const x = Matrix.random(n, 1, { seed: 4 }).toFlat();
  const b = large.matmul(x);
  expect(normwiseError(solve(large, b), x)).toBeLessThan(1e-9);
  expect(normwiseError(lstsq(large, b).x, x)).toBeLessThan(1e-9);
  expect(() => solve(large.set(n - 2, 5, Number.NaN), b)).toThrow(`got NaN at row ${n - 2}, column 5`);
});
