import { defaultName, pickColumns } from '../columns.ts';
import type { ReadOptions } from '../options.ts';
import { filledMatrix, type Table } from '../table.ts';
import type { Lines } from '../text/lines.ts';
import { BodyReader, peekRecord } from './body.ts';
import { splitSample } from './delimiter.ts';
import { findLayout, type Layout } from './layout.ts';
import { nextSkipped, takeSample } from './sample.ts';

/** Takes the line "sep=;", which tells Excel the delimiter, and returns that. */
async function declaredDelimiter(lines: Lines): Promise<string | undefined> {
  const declared = (await lines.more()) ? /^sep=([,;:|\t ^~])[,;\s]*$/i.exec(lines.textAt(lines.start)) : null;
  if (declared) lines.skip(1);
  return declared?.[1];
}

/** All columns but the empty ones to the left of a table that does not start in a sheet's first column. */
function usedColumns({ width, names, body }: Layout): number[] {
  const all = Array.from({ length: width }, (_, column) => column);
  const isUsed = (column: number): boolean => names?.[column] !== '' || body.some((row) => row.cells[column]);
  return body.length === 0 ? all : all.slice(Math.max(0, all.findIndex(isUsed)));
}

/** Reads delimited text of any dialect. With `fast` off, every line goes through Papa Parse. */
export async function readCsv(lines: Lines, given: ReadOptions, fast = true): Promise<Table> {
  const { source } = lines;
  const declared = await declaredDelimiter(lines);
  const options = { ...given, delimiter: given.delimiter ?? declared };
  while (nextSkipped(options, lines.line) === lines.line && (await lines.more())) lines.skip(1);

  const split = splitSample(source, await takeSample(lines, options), options);
  const layout = findLayout(source, split, options);
  const { width, names, firstLine } = layout;
  if (firstLine === Infinity) throw source.error('the file has no rows');
  const picked = options.columns ? pickColumns(source, options.columns, width, names) : usedColumns(layout);
  while (lines.line < firstLine && (await lines.more())) lines.skip(1);
  if (layout.startsWithHeader) lines.skip((await peekRecord(lines, split)).span);

  const body = new BodyReader(lines, split, layout, picked, options);
  await body.read(fast);
  const { values } = body;
  const matrix = await filledMatrix(values.length / picked.length, picked.length, (data) =>
    values.drain((slab, before) => data.set(slab, before)),
  );
  return { matrix, columns: picked.map((column) => names?.[column] ?? defaultName(column)) };
}
