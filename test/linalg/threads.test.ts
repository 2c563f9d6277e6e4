import { afterAll, expect, test } from 'vitest';
import { cholesky, configure, info, inverse, lstsq, lu, Matrix, qr, scope } from '../../src/index.ts';

const { threads } = info();
afterAll(() => configure({ threads }));

const a = Matrix.randomNormal(420, 420, { seed: 1 });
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
