import { describe } from '../../support/checks.ts';
import { counted, type MatrixFileError } from '../error.ts';
import type { DecimalMark, ReadOptions } from '../options.ts';
import type { Lines } from '../text/lines.ts';
import { isNumber, parseNumber } from '../text/numbers.ts';
import { IGNORED, MUST_BE_EMPTY, PlainRows } from '../text/plain-rows.ts';
import { ValueList } from '../text/value-list.ts';
import { dependsOnMark, detectMark } from './decimal-mark.ts';
import type { Layout } from './layout.ts';
import { saysMissing } from './names.ts';
import { type Dialect, fits, GAPS, isAligned, parseRecord, type TextRecord, usedWidth } from './records.ts';
import { commentPrefix, isDebris, nextSkipped, sampleRows, startsAsComment, takeSample } from './sample.ts';

/** A quote that stays open for longer than this is taken never to close. */
const LONGEST_RECORD = 2 ** 22;
const TOTAL =
  /^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt(?:summe|ergebnis)?|totaal|totale|итого|合計|合计|总计):?$/i;

/** The record that comes next, without taking it. */
export async function peekRecord(lines: Lines, dialect: Dialect): Promise<TextRecord> {
  let record = parseRecord([lines.textAt(lines.start)], 0, dialect);
  for (let count = 4, chars = 0; record.fault === 'open' && chars < LONGEST_RECORD; count *= 4) {
    const texts = await lines.peek((_, found) => found === count);
    record = parseRecord(texts, 0, dialect);
    chars = texts.length < count ? Infinity : texts.reduce((sum, text) => sum + text.length + 1, 0);
  }
  if (!record.fault) return record;
  const problem =
    record.fault === 'open'
      ? 'a quote opens here and is never closed, so the file may be truncated'
      : 'text follows a closing quote';
  throw lines.source.error(`${problem}; if quotes are ordinary characters in this file, pass quotes: false`, lines);
}

/** Reads the rows of a table. Plain lines take the fast path; every decision and every error is made here. */
export class BodyReader {
  readonly values: ValueList = new ValueList();
  readonly #lines: Lines;
  readonly #dialect: Dialect;
  readonly #layout: Layout;
  readonly #options: ReadOptions;
  readonly #picked: readonly number[];
  readonly #targets: Int32Array;
  readonly #row: Float64Array;
  #mark: DecimalMark | undefined;
  /** The line of an empty row that is harmless at the end of the table, but unclear if another row follows. */
  #unclearRow: number | undefined;
  #last: { line: number; text: string } | undefined;

  constructor(lines: Lines, dialect: Dialect, layout: Layout, picked: readonly number[], options: ReadOptions) {
    this.#lines = lines;
    this.#dialect = dialect;
    this.#layout = layout;
    this.#options = options;
    this.#picked = picked;
    this.#targets = new Int32Array(layout.width).fill(options.columns ? IGNORED : MUST_BE_EMPTY);
    for (const [at, column] of picked.entries()) this.#targets[column] = at;
    this.#row = new Float64Array(picked.length);
    this.#mark = options.decimal;
  }

  /** Reads to the end of the file. Tests turn the fast path off, to compare the two. */
  async read(fast: boolean): Promise<void> {
    const lines = this.#lines;
    const plain = fast && this.#dialect.delimiter !== GAPS && new PlainRows(this.#targets, this.#picked.length);
    try {
      for (let skipped = 0; lines.start < lines.end || (await lines.more()); ) {
        if (skipped < lines.line) skipped = nextSkipped(this.#options, lines.line);
        if (skipped === lines.line) lines.skip(1);
        else if (!plain || !this.#readPlain(plain, skipped - lines.line)) await this.#readRecord();
      }
    } finally {
      if (plain) plain.free();
    }
    this.#checkForTotals();
  }

  #readPlain(plain: PlainRows, most: number): boolean {
    const lines = this.#lines;
    const { delimiter, quotes } = this.#dialect;
    const { missing } = this.#options;
    const comment = commentPrefix(this.#options);
    const rows = plain.read(lines, { delimiter, quotes, comment, mark: this.#mark, missing }, most);
    if (rows.length === 0) return false;
    this.#checkNoUnclearRow();
    this.#append(rows, lines.line - 1, lines.textAt(plain.lastLine));
    return true;
  }

  #append(rows: Float64Array, line: number, text: string): void {
    const cols = this.#picked.length;
    this.#lines.source.checkSize((this.values.length + rows.length) / cols, cols, { line });
    this.values.append(rows);
    this.#last = { line, text };
  }

  async #readRecord(): Promise<void> {
    const lines = this.#lines;
    const { line } = lines;
    const text = lines.textAt(lines.start);
    if (isDebris(text) || this.#isComment(text)) return lines.skip(1);
    const { cells, span } = await peekRecord(lines, this.#dialect);
    if (usedWidth(cells) === 0 && !this.#keepsEmptyRow(cells, text)) return lines.skip(span);
    this.#checkNoUnclearRow();
    if (!fits(cells, this.#layout.width)) throw this.#widthError(cells, text);
    if (!this.#mark && this.#picked.some((column) => dependsOnMark(cells[column]))) await this.#settleMark();
    for (let column = 0; column < this.#targets.length; column++) {
      const target = this.#targets[column];
      if (target >= 0) this.#row[target] = this.#valueOf(cells[column], column);
      else if (target === MUST_BE_EMPTY && cells[column] !== '') throw this.#marginError(cells[column], column);
    }
    this.#append(this.#row, line, text);
    lines.skip(span);
  }

  /** Unless `comment` says so, a line that starts with # is no comment if it could be a row, as "#N/A,1,2" is. */
  #isComment(text: string): boolean {
    if (!startsAsComment(text, this.#dialect.delimiter, this.#options)) return false;
    if (this.#options.comment !== undefined) return true;
    const { cells } = parseRecord([text], 0, this.#dialect);
    if (!fits(cells, this.#layout.width)) return true;
    if (!/^#+\s/.test(text.trimStart()) || (this.#dialect.delimiter === '\t' && saysMissing(cells[0]))) return false;
    if (!this.#picked.every((column) => isNumber(cells[column]))) return true;
    throw this.#lines.source.error(
      "this line may be a comment or a row; pass comment: '#' or comment: false",
      this.#lines,
    );
  }

  #keepsEmptyRow(cells: readonly string[], text: string): boolean {
    const { width } = this.#layout;
    const { emptyRows, missing } = this.#options;
    if (cells.length < width) return false;
    if (emptyRows) return emptyRows === 'keep';
    // Programs write "" so that the empty cell of a single column is not taken for a blank line.
    if (width === 1 && text.includes('"')) return true;
    if (width === 1 ? this.#last : missing !== undefined) this.#unclearRow ??= this.#lines.line;
    return false;
  }

  #checkNoUnclearRow(): void {
    if (this.#unclearRow === undefined) return;
    throw this.#lines.source.error(
      "this row is empty, and may be spacing or missing data; pass emptyRows: 'skip', or emptyRows: 'keep' with missing",
      { line: this.#unclearRow, column: this.#picked[0] + 1 },
    );
  }

  async #settleMark(): Promise<void> {
    const sample = await takeSample(this.#lines, this.#options);
    const rows = sampleRows(sample, this.#dialect, this.#options).filter((row, at) => at === 0 || !row.marked);
    this.#mark = detectMark(this.#lines.source, rows, this.#picked, this.#dialect.delimiter);
  }

  #valueOf(cell: string, column: number): number {
    const value = parseNumber(cell, this.#mark ?? '.');
    if (value !== undefined) return value;
    const { missing, decimal } = this.#options;
    const otherMark = isNumber(cell);
    // A wrong guess at the mark must not turn numbers into missing values.
    if (missing !== undefined && !(otherMark && decimal === undefined)) return missing;

    const name = this.#layout.names?.[column];
    const subject = `${cell === '' ? 'the cell' : describe(cell)}${name ? ` under ${describe(name)}` : ''}`;
    const advice = ['pass missing to put a number such as NaN in such cells'];
    if (cell !== '' && !this.#layout.body.some((row) => row.numeric[column])) {
      advice.unshift('pass columns to leave this column out');
    }
    if (!this.#last && !this.#layout.names) advice.push('pass header: true if this line names the columns');
    if (TOTAL.test(cell)) advice.push('pass skipFooter to leave out a row of totals');
    const problem = otherMark
      ? `is not a number with the decimal mark '${this.#mark}' of this file; pass decimal to set the mark`
      : `${cell === '' ? 'is empty' : 'is not a number'}; ${advice.join(', or ')}`;
    throw this.#lines.source.error(`${subject} ${problem}`, { line: this.#lines.line, column: column + 1 });
  }

  #marginError(cell: string, column: number): MatrixFileError {
    return this.#lines.source.error(
      `${describe(cell)} lies in a column that had no name and no values so far; pass columns to say which to read`,
      { line: this.#lines.line, column: column + 1 },
    );
  }

  #widthError(cells: readonly string[], text: string): MatrixFileError {
    const { width } = this.#layout;
    const { delimiter } = this.#dialect;
    const { line } = this.#lines;
    const count = cells.length < width ? cells.length : usedWidth(cells);
    const split = isAligned(delimiter) ? 'spaces' : describe(delimiter);
    const advice =
      width <= 2 && delimiter === ',' && isNumber(text.trim())
        ? "If the file is not truncated, but is one column with decimal commas, pass decimal: ','"
        : `If the file is not truncated, check delimiter, or pass skipLines: [${line}] or skipFooter to leave out a note`;
    return this.#lines.source.error(
      `this row has ${counted(count, 'cell')} when split at ${split}, but the table has ${counted(width, 'column')}. ${advice}`,
      { line, column: Math.min(count, width) + 1 },
    );
  }

  /** The label of a last row of totals may lie in a column that is not read, and then nothing else gives it away. */
  #checkForTotals(): void {
    if (!this.#last || this.#options.skipFooter !== undefined || this.values.length <= this.#picked.length) return;
    const label = parseRecord([this.#last.text], 0, this.#dialect).cells.find((cell) => cell !== '');
    if (label === undefined || !TOTAL.test(label)) return;
    throw this.#lines.source.error(
      `the last row is labelled ${describe(label)}; pass skipFooter: 1 to leave it out, or skipFooter: 0 if it is data`,
      this.#last,
    );
  }
}
