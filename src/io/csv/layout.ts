// Finds the header and the first row of data among the first lines. No line is passed over that could be a row.
import { describe } from '../../support/checks.ts';
import { looseName } from '../columns.ts';
import { counted } from '../error.ts';
import type { ReadOptions } from '../options.ts';
import type { Source } from '../source.ts';
import { isNumber, parsePlainNumber } from '../text/numbers.ts';
import type { Split } from './delimiter.ts';
import { saysMissing, unescapeName } from './names.ts';
import { fits, GAPS, isAligned, parseRecord, usedWidth } from './records.ts';
import type { SampleRow } from './sample.ts';

export interface Layout {
  readonly width: number;
  readonly names: readonly string[] | undefined;
  /** The rows of the sample from the first row of data on. */
  readonly body: readonly SampleRow[];
  /** The line on which the header, or else the data, starts. */
  readonly firstLine: number;
  /** Whether the record on that line is the header. */
  readonly startsWithHeader: boolean;
}

const SAY_HEADER =
  'pass header: true if it names the columns, header: false if it is data, or skipLines if it is a note';

class LayoutFinder {
  readonly #source: Source;
  readonly #split: Split;
  readonly #options: ReadOptions;
  readonly #rows: readonly SampleRow[];
  /** The columns that hold a number in some row. In a table with no number, all of them. */
  readonly #numeric: readonly number[];

  constructor(source: Source, split: Split, options: ReadOptions) {
    this.#source = source;
    this.#split = split;
    this.#options = options;
    this.#rows = split.rows.filter((row) => !this.#isComment(row));
    const data = this.#rows.filter((row) => row.hasNumber && this.#fits(row));
    const all = Array.from({ length: split.width }, (_, column) => column);
    this.#numeric = data.length > 0 ? all.filter((column) => data.some((row) => row.numeric[column])) : all;
  }

  #fits(row: SampleRow): boolean {
    return fits(row.cells, this.#split.width);
  }

  /** "#N/A,1,2" and "#,name,value" start as comments do, but are rows. */
  #isComment(row: SampleRow): boolean {
    const [lead, ...rest] = row.cells;
    const guessing = this.#options.comment === undefined;
    if (guessing && isAligned(this.#split.delimiter) && /^\s*(?:#|%+|\/\/)(?:\s|$)/.test(row.text)) return true;
    if (!row.marked) return false;
    if (!guessing || !this.#fits(row)) return true;
    if (saysMissing(lead)) return false;
    if (this.#split.width === 1) return true;
    // Whether "# 1 fan,20" is a comment is settled with the other rows, once the columns are picked.
    return lead !== '#' && !row.hasNumber && (/^#+\s/.test(lead) || !rest.every(saysMissing));
  }

  /** The columns of numbers in which the row has a word. */
  #wordsIn({ cells, numeric }: SampleRow): number[] {
    return this.#numeric.filter((column) => !numeric[column] && !saysMissing(cells[column] ?? ''));
  }

  /** Whether the row has a name above each column of numbers. A first column of row numbers often has none. */
  #namesAll(row: SampleRow): boolean {
    if (!this.#fits(row) || row.hasNumber) return false;
    const unnamed = row.cells[0] === '' && this.#numeric[0] === 0 && this.#numeric.length > 1 ? 1 : 0;
    return this.#wordsIn(row).length + unnamed === this.#numeric.length;
  }

  #looksLikeData(row: SampleRow, at: number): boolean {
    if (!row.hasNumber) return false;
    const { width } = this.#split;
    const used = usedWidth(row.cells);
    const headerFollows = (isNote: (other: SampleRow) => boolean): boolean => {
      const next = this.#rows.find((other, index) => index > at && !isNote(other));
      return next !== undefined && this.#namesAll(next);
    };
    if (!this.#fits(row)) {
      // A title may be just a year.
      if (used === 1 && at === 0 && headerFollows(() => false)) return false;
      return row.cells.every((cell, column) => row.numeric[column] || cell === '');
    }
    // "Rows: 100", or "Rows,100" padded by a spreadsheet to the width of the table below it.
    const isNote = ({ cells, numeric }: SampleRow): boolean =>
      !numeric[0] && (cells[0].endsWith(':') || (width > 2 && usedWidth(cells) <= 2));
    return !(isNote(row) && headerFollows(isNote));
  }

  #withHeader(at: number, names: readonly string[] = this.#rows[at].cells): Layout {
    const { width } = this.#split;
    return {
      width,
      names: names.slice(0, width).map(unescapeName),
      body: this.#rows.slice(at + 1),
      firstLine: this.#rows[at].line,
      startsWithHeader: true,
    };
  }

  #withoutHeader(at: number, names?: readonly string[]): Layout {
    const body = this.#rows.slice(at);
    return { width: this.#split.width, names, body, firstLine: body[0]?.line ?? Infinity, startsWithHeader: false };
  }

  /** The row that holds every name that `columns` asks for. */
  #rowWithWantedNames(): number {
    const wanted = (this.#options.columns ?? []).filter((column) => typeof column === 'string').map(looseName);
    if (wanted.length === 0) return -1;
    return this.#rows.findIndex((row) => {
      if (!this.#fits(row)) return false;
      const names = new Set(row.cells.map((cell) => looseName(unescapeName(cell))));
      return wanted.every((name) => names.has(name));
    });
  }

  /** Of two lines that could both be the header, the upper may be a note, or prose above names set wide apart. */
  #isTitleOf(upper: SampleRow, lower: SampleRow): boolean {
    if (upper.cells[0].endsWith(':')) return true;
    return isAligned(this.#split.delimiter) && lower.text.includes(GAPS) && !upper.text.includes(GAPS);
  }

  /** The header among the rows above `data`: of those that name every column, the first after the last blank line. */
  #headerAbove(data: number): number {
    let header = -1;
    let parted = false;
    for (const [at, row] of this.#rows.slice(0, data).entries()) {
      parted ||= row.afterBlank;
      if (!this.#namesAll(row)) continue;
      if (header < 0 || parted || this.#isTitleOf(this.#rows[header], row)) header = at;
      parted = false;
    }
    if (header >= 0) return header;
    // Failing that, one that names some.
    return this.#rows.findLastIndex(
      (row, at) => at < data && this.#fits(row) && !row.hasNumber && this.#wordsIn(row).length > 0,
    );
  }

  /** Names in a comment right above the data, as numpy.savetxt writes them. */
  #namesInComment(firstLine: number): string[] | undefined {
    const comment = this.#split.rows.findLast((row) => row.line < firstLine);
    if (!comment?.marked || this.#options.header === false) return undefined;
    const text = comment.text.trim().slice((this.#options.comment || '#').length);
    const { cells } = parseRecord([text], 0, this.#split);
    return fits(cells, this.#split.width) && !cells.some(isNumber) ? cells.slice(0, this.#split.width) : undefined;
  }

  /** Names from a line that is not as wide as the table. Throws if it may be a header or a row that lost a cell. */
  #namesInMisfit(row: SampleRow, first: SampleRow): readonly string[] | undefined {
    const { width, delimiter, quotes } = this.#split;
    const count = usedWidth(row.cells);
    const quoted = row.text.trimStart().startsWith('"');
    // R names no column of row names.
    const rowNames = quoted ? first.text.trimStart().startsWith('"') : !first.numeric[0] && !isAligned(delimiter);
    if (!row.hasNumber && count === width - 1 && count > +!quoted && rowNames) return ['', ...row.cells];
    if (isAligned(delimiter)) {
      const { cells } = parseRecord([row.text], 0, { delimiter: GAPS, quotes });
      if (cells.length === width && !cells.some(isNumber)) return cells;
      if (!row.hasNumber || row.numeric[0] !== first.numeric[0] || first.afterBlank) return undefined;
    } else if (count === 1 || first.afterBlank || /^\s*(?:%|\/\/)/.test(row.text)) {
      const split = (other: SampleRow): boolean => parsePlainNumber(other.text.trim(), ',') !== undefined;
      const oneColumn = width === 2 && this.#options.delimiter === undefined && this.#options.decimal === undefined;
      if (!oneColumn || first.afterBlank || !this.#rows.every((other) => other.line < first.line || split(other))) {
        return undefined;
      }
      throw this.#source.error(
        `${describe(first.text)} may be two numbers, or one with a decimal comma; pass delimiter: ',' or decimal: ','`,
        first,
      );
    }
    throw this.#source.error(
      `this line has ${counted(row.cells.length, 'cell')}, but line ${first.line} has ${first.cells.length}; ` +
        `if it is a title, pass skipLines: ${row.line}`,
      row,
    );
  }

  /** Whether a first row with numbers in it is a header all the same. Throws if it could be either. */
  #isHeaderWithNumbers(row: SampleRow, next: SampleRow | undefined): boolean {
    const { width } = this.#split;
    const cells = row.cells.slice(0, width);
    if (!next) return false;
    // Programs that quote all text leave numbers bare, unless those hold a comma.
    const allQuoted = ({ text }: SampleRow): boolean => text.split('"').length > 2 * width;
    const quotedAsText = allQuoted(row) && !allQuoted(next);
    if (quotedAsText && this.#wordsIn(row).length > 0) return true;
    // pandas numbers the columns of a frame that has no names.
    if (width > 2 && cells.every((cell, column) => cell === (column === 0 ? '' : `${column - 1}`))) return true;
    if (quotedAsText && row.numeric[0] && !cells.some((cell) => cell.includes(','))) {
      throw this.#source.error(`the first row's numbers are quoted, unlike those below; ${SAY_HEADER}`, row);
    }
    if (row.numeric[0] || !row.hasNumber) return false;
    // "country,2020,2021", above numbers of another size.
    const years = cells.filter(isNumber).every((cell) => /^(?:1[89]|2[01])\d\d$/.test(cell));
    const likeNext = next.cells.some((cell) => /^[12]\d{3}$/.test(cell));
    if (this.#wordsIn(row).length === 0 && (!years || likeNext)) return false;
    throw this.#source.error(`the first row has both words and numbers; ${SAY_HEADER}`, row);
  }

  /** A line of units or a rule under the header would become a row of missing values. */
  #checkBelowHeader({ body: [row] }: Layout): void {
    if (!row || row.hasNumber || !this.#fits(row) || this.#options.header !== undefined) return;
    const onlyDashes = row.cells.every((cell) => /^[-–—]*$/.test(cell));
    const column = onlyDashes ? row.cells.findIndex(Boolean) : (this.#wordsIn(row)[0] ?? -1);
    if (column < 0 || !this.#rows.some((other) => other.hasNumber)) return;
    throw this.#source.error(
      `${describe(row.cells[column])} is not a number, nor is any cell of this line. If it is units or a rule, pass ` +
        `skipLines: [${row.line}]; if it is the header, skipLines: ${row.line - 1}; if it is data, header: true and missing`,
      { line: row.line, column: column + 1 },
    );
  }

  find(): Layout {
    const rows = this.#rows;
    const { header } = this.#options;
    let data = rows.findIndex((row, at) => this.#looksLikeData(row, at));
    if (data < 0) data = rows.length;
    const named = header === false ? -1 : this.#rowWithWantedNames();
    const above = named >= 0 && named <= data ? named : this.#headerAbove(data);
    if (above >= 0 && header === false) return this.#withoutHeader(above);
    if (above >= 0 && (header !== true || above === named || this.#namesAll(rows[above]) || data === rows.length)) {
      const layout = this.#withHeader(above);
      this.#checkBelowHeader(layout);
      return layout;
    }
    if (header === true && above >= 0 && usedWidth(rows[above].cells) > 1) return this.#withHeader(above);

    // Rows with nothing but missing values are rows too.
    if (header !== true) while (data > 0 && this.#fits(rows[data - 1])) data--;
    const first = rows[data];
    if (!first) return this.#withoutHeader(data);
    const misfit = data > 0 && !this.#fits(rows[data - 1]) ? this.#namesInMisfit(rows[data - 1], first) : undefined;
    if (misfit && header !== false) return this.#withHeader(data - 1, misfit);
    const commented = this.#namesInComment(first.line);
    const byName = commented && this.#options.columns?.some((column) => typeof column === 'string');
    if (header === true && !(byName || (commented && this.#wordsIn(first).length === 0))) return this.#withHeader(data);
    const guess = header === undefined && this.#fits(first) && !first.marked;
    if (guess && this.#isHeaderWithNumbers(first, rows[data + 1])) return this.#withHeader(data);
    return this.#withoutHeader(data, commented);
  }
}

export function findLayout(source: Source, split: Split, options: ReadOptions): Layout {
  return new LayoutFinder(source, split, options).find();
}
