import Papa from 'papaparse';
import type { WriteOptions } from '../options.ts';
import { formatNumber } from '../text/numbers.ts';
import { escapeName, isValue } from './names.ts';

/** 1.234, which could be taken for a thousand where commas are decimal marks. */
const LIKE_THOUSANDS = /^-?[1-9]\d{0,2}\.\d{3}$/;

/** If any name could be taken for something else, all are quoted, which also marks the line as a header. */
function headerLine(names: readonly string[], delimiter: string, valuesAreQuoted: boolean): string {
  const quotes = names.some((name) => !/^\p{L}[\p{L}\p{N}_.]*$/u.test(name) || isValue(name));
  const passesForData = valuesAreQuoted || names.every((name) => isValue(name.trim()));
  return `${Papa.unparse([names.map((name) => escapeName(name, passesForData))], { delimiter, quotes })}\n`;
}

/** The text of a table of `cols` columns, whose values come row by row in runs of any length. */
export function* csvChunks(
  runs: Iterable<Float64Array>,
  cols: number,
  { columns, delimiter, decimal }: WriteOptions & { delimiter: string },
): Iterable<string> {
  // Quotes keep a decimal comma apart from a delimiter, and in one column nothing else shows which it is.
  const quote = decimal === ',' && (delimiter === ',' || cols === 1) ? '"' : '';
  if (columns) yield headerLine(columns, delimiter, quote !== '');
  const unmistakable = (value: number): string => {
    const text = formatNumber(value);
    const padded = LIKE_THOUSANDS.test(text) ? `${text}0` : text;
    return decimal === ',' && text.includes('.') ? quote + padded.replace('.', ',') + quote : padded;
  };
  const format = decimal === ',' || delimiter === ';' ? unmistakable : formatNumber;
  let column = 0;
  for (const run of runs) {
    let text = '';
    for (const value of run) {
      column = (column + 1) % cols;
      text += format(value) + (column === 0 ? '\n' : delimiter);
    }
    yield text;
  }
}
