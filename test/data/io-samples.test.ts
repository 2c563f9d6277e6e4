import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMatrix } from 'forkblas/io';
import { expect, it } from 'vitest';
import { projectRoot } from '../support/script.ts';

const sample = (name) => join(projectRoot, '../shared/data', name);
const rowsOf = async (name, options) => (await readMatrix(sample(name), options)).toArray();

it.each([
  ['data_float64_2x3_corder', '[[0,1,2],[3,4,5]]'],
  ['data_int32_2x3_corder', '[[0,1,2],[3,4,5]]'],
  ['data_float64_2x3_forder', '[[0,2,4],[1,3,5]]'],
  ['data_float32_6x1_corder', '[[0],[1],[2],[3],[4],[5]]'],
])('%s.npy', async (name, expected) => {
  expect(await rowsOf(`npy/${name}.npy`)).toEqual(JSON.parse(expected));
});

it.each([
  ['array_skew-symmetric', 'array_skew-symmetric_general'],
  ['nist_ex1_more_freeformat', 'nist_ex1'],
])('%s.mtx is the matrix of %s.mtx', async (name, twin) => {
  expect(await rowsOf(`mtx/${name}.mtx`)).toEqual(await rowsOf(`mtx/${twin}.mtx`));
});

it('reads the Hilbert matrix from its lower triangle', async () => {
  const hilbert = Array.from({ length: 10 }, (_, i) =>
    Array.from({ length: 10 }, (_, j) => expect.closeTo(1 / (i + j + 1), 14)),
  );
  expect(await rowsOf('mtx/hilbert_real_symmetric_array_10.mtx')).toEqual(hilbert);
});

it.each(['Longley', 'Michelso', 'Norris', 'NumAcc1', 'NumAcc3', 'Pontius', 'Wampler1'])(
  "reads NIST's %s.dat below its prose",
  async (name) => {
    const lines = readFileSync(sample(`nist/${name}.dat`), 'latin1')
      .trimEnd()
      .split('\n');
    const skipLines = lines.findLastIndex((line) => /Data:|---/.test(line)) + 1;
    const expected = lines.slice(skipLines).map((line) => line.trim().split(/\s+/).map(Number));
    expect(await rowsOf(`nist/${name}.dat`, { skipLines })).toEqual(expected);
  },
);
