import { readTable } from 'forkblas/io';
import { describe, expect, it } from 'vitest';
import { fileWith, rowsOf } from './files.ts';

const VALUES = [
  [1.5, -2, 3000],
  [0.25, 5, 6],
];
const CLEAN = 'x,y,z\n1.5,-2,3000\n0.25,5,6\n';
const BODY = CLEAN.slice('x,y,z\n'.length);
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a table with a header, however it was saved', () => {
  it.each(
    Object.entries({
      clean: CLEAN,
      semicolons: CLEAN.replaceAll(',', ';'),
      tabs: CLEAN.replaceAll(',', '\t'),
      bars: CLEAN.replaceAll(',', '|'),
      'single spaces': CLEAN.replaceAll(',', ' '),
      'aligned spaces': '    x    y      z\n  1.5   -2   3000  \n 0.25    5      6\n',
      'aligned tabs': 'x\t\ty\tz\n1.5\t\t-2\t3000\n0.25\t5\t6\n',
      'spaces after commas': CLEAN.replaceAll(',', ', '),
      'tabs after commas': CLEAN.replaceAll(',', ',\t'),
      'spaces around quotes': '"x" , "y" , "z" \n "1.5", "-2" ,3000\n0.25,5, "6" \n',
      'decimal commas and semicolons': 'x;y;z\n1,5;-2;3000\n0,25;5;6\n',
      'decimal commas and tabs': 'x\ty\tz\n1,5\t-2\t3000\n0,25\t5\t6\n',
      'decimal commas and spaces': 'x y z\n1,5 -2 3000\n0,25 5 6\n',
      'quoted decimal commas': 'x,y,z\n"1,5",-2,3000\n"0,25",5,6\n',
      'thousands commas': 'x,y,z\n1.5,-2,"3,000"\n0.25,5,6\n',
      'thousands points': 'x;y;z\n1,5;-2;3.000\n0,25;5;6\n',
      'thousands spaces': 'x;y;z\n1,5;-2;3 000,0\n0,25;5;6\n',
      'thousands no-break spaces': 'x\ty\tz\n1,5\t-2\t3\u202f000\n0,25\t5\t6\n',
      'thousands apostrophes': "x;y;z\n1.5;-2;3'000\n0.25;5;6\n",
      'every cell quoted': CLEAN.replace(/[^,\n]+/g, '"$&"'),
      exponents: 'x,y,z\n15E-1,-2e0,3.0D+03\n.25,+5.,6e+00\n',
      'typographic minus and full-width digits': 'x,y,z\n１．５,−2,3000\n0.25,5,6\n',
      'CR LF': CLEAN.replaceAll('\n', '\r\n'),
      CR: CLEAN.replaceAll('\n', '\r'),
      'CR CR LF': CLEAN.replaceAll('\n', '\r\r\n'),
      'mixed line ends': 'x,y,z\r\n1.5,-2,3000\r0.25,5,6\n',
      'no last line end': CLEAN.trimEnd(),
      'Ctrl-Z at the end': `${CLEAN}\x1a`,
      'blank rows': '\n\nx,y,z\n\n1.5,-2,3000\n  \n,,\n0.25,5,6\n,,\n\n',
      'a delimiter after each row': CLEAN.replaceAll('\n', ',\n'),
      'a delimiter after each row of data': `x,y,z\n${BODY.replaceAll('\n', ',\n')}`,
      'a table that starts at B2': ',,,\n,x,y,z\n,1.5,-2,3000\n,0.25,5,6\n',
      'a title': `Sales in 2024\n${CLEAN}`,
      'a title with commas': `Sales, north, 2024, draft\n\n${CLEAN}`,
      'a padded title': `Sales,,\n,,\n${CLEAN}`,
      'a title above semicolons': 'Sales, by region, in euros\nx;y;z\n1,5;-2;3000\n0,25;5;6\n',
      'a title above spaces': `Run 7 of the day, second try\n${CLEAN.replaceAll(',', '  ')}`,
      'a year as the title': `2024\n${CLEAN}`,
      'a title of as many words as columns': `My own data\n${CLEAN.replaceAll(',', '   ')}`,
      'notes above spaces': `Exported: 2024-01-01 12:00\nRows: 2 only\n${CLEAN.replaceAll(',', ' ')}`,
      'notes above': `Samples,2,\nOperator,Ann,\n${CLEAN}`,
      'group names above': `Place,,Size\n${CLEAN}`,
      comments: `# made 2024, "draft\n#\n${CLEAN.replace('0.25', '# 9,9,9\n#note\n0.25')}# end\n`,
      'other comments': `% one\n// two\n${CLEAN}`,
      'very many comments': `${'# a line of the licence\n'.repeat(3000)}${CLEAN}`,
      'the header in a comment': `# x,y,z\n${BODY}`,
      'the header in a comment above spaces': `# run 1\n# x y z\n${BODY.replaceAll(',', ' ')}`,
      'a sep= line': `sep=;\n${CLEAN.replaceAll(',', ';')}`,
      'a code fence': `\`\`\`csv\n${CLEAN}\`\`\`\n`,
      'a byte-order mark': `\ufeff${CLEAN.replace('x', '"x"')}`,
      'UTF-16': utf16(`\ufeff${CLEAN.replaceAll(',', '\t')}`),
      'UTF-16, big-endian': utf16(`\ufeff${CLEAN}`).swap16(),
      'UTF-16 with no mark': utf16(CLEAN),
    }),
  )('%s', async (_, contents) => {
    const { columns, matrix } = await readTable(fileWith(contents));
    expect({ columns, values: matrix.toArray() }).toEqual({ columns: ['x', 'y', 'z'], values: VALUES });
  });
});

describe('a table with no header', () => {
  it.each(
    Object.entries({
      commas: BODY,
      'a byte-order mark': `\ufeff${BODY}`,
      'every cell quoted': BODY.replace(/[^,\n]+/g, '"$&"'),
      'spaces after commas': BODY.replaceAll(',', ', '),
      'decimal commas and semicolons': '1,5;-2;3000\n0,25;5;6\n',
      'decimal commas and spaces': '1,5 -2,0 3000\n0,25 5,0 6\n',
      'a comment from MATLAB': `% run 1\n${BODY.replaceAll(',', ' ')}`,
      'a title': `Results\n${BODY}`,
      'a title with a number above spaces': `Results of the run in 2024\n${BODY.replaceAll(',', ' ')}`,
      'a delimiter after each row': BODY.replaceAll('\n', ',\n'),
    }),
  )('%s', async (_, contents) => {
    const { columns, matrix } = await readTable(fileWith(contents));
    expect(columns).toEqual(['column1', 'column2', 'column3']);
    expect(matrix.toArray()).toEqual(VALUES);
  });
});

describe('small shapes', () => {
  it.each([
    ['7', '[[7]]'],
    ['1,2', '[[1,2]]'],
    ['1,2\n3,4', '[[1,2],[3,4]]'],
    ['100 200\n300 400', '[[100,200],[300,400]]'],
    ['1\n2\n\n', '[[1],[2]]'],
    ['body weight\n1.5\n2', '[[1.5],[2]]'],
    ['Weights, in kg\n\nweight\n1.5\n2', '[[1.5],[2]]'],
    ['x\n"1,5"\n2', '[[1.5],[2]]'],
    ['x\ty\n1.234\t5.678', '[[1.234,5.678]]'],
    ['x;y\n1.234;0.678', '[[1.234,0.678]]'],
  ])('%j is %s', async (text, expected) => {
    expect(await rowsOf(text)).toEqual(JSON.parse(expected));
  });

  it('reads a header alone as no rows', async () => {
    const { columns, matrix } = await readTable(fileWith('a;b c;d\n'));
    expect([columns, matrix.rows, matrix.cols]).toEqual([['a', 'b c', 'd'], 0, 3]);
  });
});

it('reads NaN, the infinities and negative zero, in the first row too', async () => {
  expect(await rowsOf('NaN,inf,-Inf\nnan,+INFINITY,-0\n-nan,∞,-0.0e5\n')).toEqual([
    [NaN, Infinity, -Infinity],
    [NaN, Infinity, -0],
    [NaN, Infinity, -0],
  ]);
});

it.each(['.CSV', '.TSV', '.txt', '.dat', ''])('reads text with the extension %j', async (extension) => {
  expect(await rowsOf(CLEAN, {}, extension)).toEqual(VALUES);
});

it('finds a decimal comma that first appears far down', async () => {
  const rows = await rowsOf(`a;b\n${'1;2\n'.repeat(50_000)}1,234;2,5\n`);
  expect([rows.length, rows.at(-1)]).toEqual([50_001, [1.234, 2.5]]);
});

describe('names', () => {
  const namesOf = async (contents, options) => (await readTable(fileWith(contents), options)).columns;

  it.each([
    ['Windows-1252', Buffer.from('gr\xf6\xdfe,\x80\n1,2', 'latin1'), ['größe', '€']],
    ['one stray byte in UTF-8', Buffer.from('\xc3\xa9,\xe9\n1,2', 'latin1'), ['é', 'é']],
    ['quotes and line ends', '"a, ""b""","c\r\nd"\n1,2', ['a, "b"', 'c\nd']],
    ['spaces in aligned names', 'sepal length   sepal width\n5.1   3.5\n', ['sepal length', 'sepal width']],
    ['quoted aligned names', '"a b" "c"\n1 2\n', ['a b', 'c']],
    ['an index from pandas', ',a,b\n0,1,2\n', ['', 'a', 'b']],
    ['numbered columns from pandas', ',0,1\n0,1.5,2\n1,3,4\n', ['', '0', '1']],
    ['row names from R', '"a" "b"\n"1" 5 6\n"2" 7 8\n', ['', 'a', 'b']],
    ['quoted names with a number', '"2020","id"\n1,2\n', ['2020', 'id']],
    ['a column named #', '#,a\n1,2\n', ['#', 'a']],
    ['a name left out', 'a,,c\n1,2,3\n', ['a', '', 'c']],
  ])('%s', async (_, contents, names) => {
    expect(await namesOf(contents)).toEqual(names);
  });

  it('come in any encoding that is named', async () => {
    expect(await namesOf(Buffer.from('\xe2\xe5\xf1\n1', 'latin1'), { encoding: 'windows-1251' })).toEqual(['вес']);
  });
});
