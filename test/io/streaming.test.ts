import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, truncateSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { info, Matrix } from 'forkblas';
import { readMatrix, writeMatrix } from 'forkblas/io';
import { beforeAll, describe, expect, it } from 'vitest';
import { runScript } from '../support/script.ts';
import { fileWith, folder, newPath } from './files.ts';

function expectRising(reports, total) {
  expect(reports.length).toBeGreaterThan(2);
  expect(reports.every(({ done }, at) => at === 0 || done > reports[at - 1].done)).toBe(true);
  expect(new Set(reports.map((report) => report.total))).toEqual(new Set([total]));
  expect(reports.at(-1).done).toBe(total);
}

describe.each(['.csv', '.npy', '.mtx'])('a large %s file', (extension) => {
  const matrix = Matrix.fromFunction(extension === '.npy' ? 12_000 : 4500, 100, (row, col) => 1000 + row + col);
  const path = newPath(extension);
  const writeReports = [];
  beforeAll(() => writeMatrix(path, matrix, { onProgress: (progress) => writeReports.push(progress) }));

  it('is written and read with progress that rises to the total', async () => {
    const reports = [];
    const back = await readMatrix(path, { onProgress: (progress) => reports.push(progress) });
    expectRising(writeReports, matrix.rows * matrix.cols);
    expectRising(reports, statSync(path).size);
    expect(Buffer.from(back.toFlat().buffer).equals(Buffer.from(matrix.toFlat().buffer))).toBe(true);
    back.dispose();
  });

  it('stops when aborted or over the limit, and leaves nothing in the heap', async () => {
    const { used } = info().heap;
    const controller = new AbortController();
    const onProgress = ({ done }) => done > 2 ** 19 && controller.abort();
    await expect(readMatrix(path, { signal: controller.signal, onProgress })).rejects.toThrow(/aborted/);
    await expect(readMatrix(path, { maxBytes: 100_000 })).rejects.toThrow(/over the limit of 100000; maxBytes/);
    expect(info().heap.used).toBeLessThanOrEqual(used);
  });

  it('is refused if it shrinks meanwhile', async () => {
    const copy = fileWith(readFileSync(path), extension);
    await expect(readMatrix(copy, { onProgress: () => truncateSync(copy, 1000) })).rejects.toThrow(/shrank/);
  });

  it.skipIf(process.platform === 'win32')('goes through a pipe both ways', async () => {
    const pipe = newPath(extension);
    execFileSync('mkfifo', [pipe]);
    const [back] = await Promise.all([readMatrix(pipe), writeFile(pipe, readFileSync(path))]);
    expect([back.rows, back.get(back.rows - 1, 99)]).toEqual([matrix.rows, 1098 + matrix.rows]);
    const [bytes] = await Promise.all([readFile(pipe), writeMatrix(pipe, back)]);
    expect(bytes.equals(readFileSync(path))).toBe(true);
  });
});

it('reads files of different dialects at the same time', async () => {
  const paths = ['1.5,2\n', '1,25;3\n', '7 8\n'].map((line) => fileWith(line.repeat(200_000)));
  const matrices = await Promise.all(paths.map((path) => readMatrix(path)));
  expect(matrices.flatMap((matrix) => [...new Set(matrix.toFlat())])).toEqual([1.5, 2, 1.25, 3, 7, 8]);
});

it('says why a path cannot be read', async () => {
  await expect(readMatrix(newPath())).rejects.toMatchObject({ code: 'ENOENT' });
  await expect(readMatrix(folder)).rejects.toThrow(/a folder/);
  await expect(readMatrix(5)).rejects.toThrow(/readMatrix: path must be/);
});

it('reads inside a task', async () => {
  const { stdout, stderr } = await runScript(`
    import { commonPool, task } from 'forkblas';
    import { readMatrix } from 'forkblas/io';
    const load = task(async (path) => (await readMatrix(path)).toArray());
    const rows = await commonPool().submit(load, ${JSON.stringify(fileWith('a;b\n1,5;2\n'))});
    console.log(JSON.stringify(rows));`);
  expect({ stdout, stderr }).toEqual({ stdout: '[[1.5,2]]\n', stderr: '' });
});
