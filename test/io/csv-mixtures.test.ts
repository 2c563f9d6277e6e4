import fc from 'fast-check';
import { MatrixFileError } from 'forkblas/io';
import { expect, it } from 'vitest';
import { rowsOf } from './files.ts';

const NAMES = ['x', 'mass (kg)', 'y2', 'price, net'];
const LABELS = ['Ann', 'New York', 'Lee, Bo', '2024-01-31', 'Item 7', '31.01.2024 10:00', 'a;b'];

const table = fc.record({
  cols: fc.integer({ min: 1, max: 4 }),
  rows: fc.integer({ min: 1, max: 5 }),
  values: fc.array(
    fc.oneof(
      fc.integer({ min: -99, max: 3000 }),
      fc.nat(99_999).map((n) => n / 100),
      fc.double(),
    ),
    { minLength: 20, maxLength: 20 },
  ),
  labels: fc.option(fc.array(fc.constantFrom(...LABELS), { minLength: 5, maxLength: 5 })),
  labelled: fc.boolean(),
  delimiter: fc.constantFrom(',', ', ', ';', '\t', ' ', '   '),
  mark: fc.constantFrom('.', ','),
  header: fc.boolean(),
  above: fc.constantFrom('', '', 'Results\n', 'Results of 2024, by site\n\n', '# made by a; b, c\n#\n', '\n'),
  quoteAll: fc.constantFrom(false, false, false, true),
  end: fc.constantFrom('\n', '\r\n'),
});

it('reads any mixture of habits as the clean table, or now and then asks, but never misreads', async () => {
  const runs = 500;
  let refused = 0;
  const readsRight = async ({
    cols,
    rows,
    values,
    labels,
    labelled,
    delimiter,
    mark,
    header,
    above,
    quoteAll,
    end,
  }) => {
    const expected = Array.from({ length: rows }, (_, row) =>
      values.slice(row * cols, (row + 1) * cols).map((x) => x + 0),
    );
    const lead = labelled && labels ? 1 : 0;
    const cells = expected.map((row, at) => [
      ...(lead ? [labels[at]] : []),
      ...row.map((x) => String(x).replace('.', mark)),
    ]);
    if (header) cells.unshift([...(lead ? ['label'] : []), ...NAMES.slice(0, cols)]);
    const quote = (cell) => (quoteAll || cell.includes(delimiter[0]) ? `"${cell}"` : cell);
    const text = above + cells.map((row) => row.map(quote).join(delimiter) + end).join('');
    // One bare column of decimal commas is, to the letter, two columns of integers.
    fc.pre(cols + lead > 1 || mark === '.' || header);
    const columns = lead ? expected[0].map((_, col) => col + 1) : undefined;
    const outcome = await rowsOf(text, { columns }).catch((error) => error);
    if (outcome instanceof MatrixFileError) refused++;
    else expect(outcome, text).toEqual(expected);
  };
  await fc.assert(fc.asyncProperty(table, readsRight), { seed: 6, numRuns: runs });
  expect(refused).toBeLessThan(runs / 20);
});
