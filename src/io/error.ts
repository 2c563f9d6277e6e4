/** Where in a text file a fault lies. Both count from 1, as in an editor or a spreadsheet. */
export interface Place {
  readonly line?: number;
  readonly column?: number;
}

/** A file that cannot be read as a matrix: it is damaged, ambiguous, too large, or of a kind that we do not read. */
export class MatrixFileError extends Error {
  override readonly name: string = 'MatrixFileError';
  readonly path: string;
  readonly line: number | undefined;
  readonly column: number | undefined;

  constructor(path: string, problem: string, { line, column }: Place = {}) {
    const where = `${line === undefined ? '' : `, line ${line}`}${column === undefined ? '' : `, column ${column}`}`;
    super(`${path}${where}: ${problem}`);
    this.path = path;
    this.line = line;
    this.column = column;
  }
}

/** A number with its noun, as in "1 cell" and "2 cells". */
export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}
