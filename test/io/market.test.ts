import { info } from 'forkblas';
import { expect, it } from 'vitest';
import { refusalOf, rowsOf } from './files.ts';

const market = (kind, body) => `%%MatrixMarket matrix ${kind}\n${body.replaceAll('/', '\n')}\n`;

it.each([
  ['array real general', '2 3/1/2/3/4/5/6.5', '[[1,3,5],[2,4,6.5]]'],
  ['array integer general', '2 2/1 2/3 4', '[[1,3],[2,4]]'],
  ['array real symmetric', '3 3/1/2/3/4/5/6', '[[1,2,3],[2,4,5],[3,5,6]]'],
  ['array real skew-symmetric', '3 3/1/0/3', '[[0,-1,0],[1,0,-3],[0,3,0]]'],
  ['array real skew-symmetric', '1 1', '[[0]]'],
  ['coordinate real general', '2 3 2/1 3 1.5D+00/2 1 -2e0', '[[0,0,1.5],[-2,0,0]]'],
  ['coordinate real general', '1 2 3/1 1 1/1 1 2/1 1 .5', '[[3.5,0]]'],
  ['coordinate real general', '1 2 0', '[[0,0]]'],
  ['coordinate integer symmetric', '2 2 3/1 1 7/2 1 3/2 1 1', '[[7,4],[4,0]]'],
  ['coordinate real symmetric', '2 2 1/1 2 3', '[[0,3],[3,0]]'],
  ['coordinate real skew-symmetric', '2 2 1/2 1 3', '[[0,-3],[3,0]]'],
  ['coordinate pattern general', '2 2 2/1 2/2 2', '[[0,1],[0,1]]'],
  ['coordinate pattern symmetric', '2 2 2/1 1/2 1', '[[1,1],[1,0]]'],
  ['  Coordinate\tREAL General ', '% note//  1  2  1 //% note/\t1\t2\t5 /', '[[0,5]]'],
])('reads %s: %s', async (kind, body, expected) => {
  expect(await rowsOf(market(kind, body), {}, '.mtx')).toEqual(JSON.parse(expected));
});

it('knows the format by its banner, in any encoding and with any line end', async () => {
  const text = market('array real general', '1 2/1/2');
  for (const contents of [text.replaceAll('\n', '\r'), `\ufeff${text}`, Buffer.from(`\ufeff${text}`, 'utf16le')]) {
    expect(await rowsOf(contents, {}, '.txt')).toEqual([[1, 2]]);
  }
});

it('adds up more entries than one slab holds', async () => {
  const text = market('coordinate real general', `1 2 200000${'/1 1 1/1 2 2'.repeat(100_000)}`);
  expect(await rowsOf(text, {}, '.mtx')).toEqual([[100_000, 200_000]]);
});

it.each([
  ['coordinate complex hermitian', '1 1 1/1 1 1 0', /line 1: the matrix is complex/],
  ['array pattern general', '1 1', /field is "pattern"/],
  ['array real', '1 1/1', /symmetry is missing/],
  ['array real general', '% only this', /truncated/],
  ['array real general', '2 -2', /line 2: the size line/],
  ['array real symmetric', '2 3', /square/],
  ['array real general', '2 2/1/2/3', /truncated: it claims 4 entries, but has 3/],
  ['array real general', '1 2/1/2/3', /line 5: .*there are more/],
  ['array real general', '16000 16000/1', /line 2: the file is truncated/],
  ['array real general', '1 1/1,5', /line 3, column 1: "1,5" is not a number/],
  ['array integer general', '1 2/1/1.5', /line 4.*integer/],
  ['coordinate real general', '16000 16000 2/1 1 1', /truncated/],
  ['coordinate real general', '2 2 99999999999/1 1 1', /line 2: the file is truncated/],
  ['coordinate real general', '100000 100000 1/1 1 1', /80000000000 bytes, over the limit of 2147483648; maxBytes/],
  ['coordinate real general', '2 2 2/1 1 1/2 2', /line 4: .*truncated/],
  ['coordinate real general', '2 2 2/1 1 1/0 1 1', /line 4, column 1: a row index .* 1 to 2; got 0/],
  ['coordinate real general', '2 2 1/1 3 1', /line 3, column 2: a column index/],
  ['coordinate real general', '2 2 1/1.5 1 1', /row index/],
  ['coordinate real skew-symmetric', '2 2 1/1 1 1', /diagonal/],
  ['coordinate real symmetric', '2 2 2/2 1 1/1 2 1', /line 4: .*both sides/],
])('refuses %s: %s, before the heap grows', async (kind, body, message) => {
  const before = info().heap.size;
  expect((await refusalOf(market(kind, body), {}, '.mtx')).message).toMatch(message);
  expect(info().heap.size).toBeLessThanOrEqual(Math.max(before, 2 ** 22));
});

it('refuses a .mtx file with no banner', async () => {
  expect((await refusalOf('2 2 1\n1 1 1\n', {}, '.MTX')).message).toMatch(/%%MatrixMarket/);
});
