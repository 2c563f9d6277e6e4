import { indexOf } from '../heap/strided.ts';
import { checkInteger, checkOptions } from '../support/checks.ts';
import { elementsOf, shapeText, type View } from './view.ts';

export interface FormatOptions {
  /** Significant digits, 6 by default. Safe integers are shown whole. */
  precision?: number;
  /** More rows than this, 20 by default, are abridged in the middle. Infinity shows all. */
  maxRows?: number;
  /** The same for columns, 10 by default. */
  maxCols?: number;
}

const GAP = -1;

/** The indices to show out of `size`, with GAP for those left out. */
function shown(name: string, size: number, limit: number): number[] {
  if (limit !== Number.POSITIVE_INFINITY) checkInteger(`toString: ${name}`, limit, 2);
  const span = (first: number, count: number): number[] => Array.from({ length: count }, (_, i) => first + i);
  if (size <= limit) return span(0, size);
  const tail = Math.floor(limit / 2);
  return [...span(0, limit - tail), GAP, ...span(size - tail, tail)];
}

function numberText(value: number, precision: number): string {
  if (Number.isSafeInteger(value) || !Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  const text = size < 1e-4 ? value.toExponential(precision - 1) : value.toPrecision(precision);
  return text.replace(/(\.\d*?)0+(?=e|$)/, '$1').replace(/\.(?=e|$)/, '');
}

/** Pads a column's cells to one width, with their decimal points in line. */
function aligned(cells: string[]): string[] {
  const wholeLength = (cell: string): number => cell.search(/\.|e[+-]|$/);
  const left = cells.reduce((most, cell) => Math.max(most, wholeLength(cell)), 0);
  const indented = cells.map((cell) => ' '.repeat(left - wholeLength(cell)) + cell);
  const width = indented.reduce((most, cell) => Math.max(most, cell.length), 0);
  return indented.map((cell) => cell.padEnd(width));
}

/** The shape, then the elements in aligned columns. */
export function format(view: View, options?: FormatOptions): string {
  checkOptions('toString: options', options, ['precision', 'maxRows', 'maxCols']);
  const { precision = 6, maxRows = 20, maxCols = 10 } = options ?? {};
  checkInteger('toString: precision', precision, 1, 17);
  const rows = shown('maxRows', view.rows, maxRows);
  const cols = shown('maxCols', view.cols, maxCols);
  const title = `Matrix ${shapeText(view)}`;
  if (view.storage.disposed) return `${title} (disposed)`;
  if (view.rows === 0 || view.cols === 0) return `${title} []`;
  const a = elementsOf(view);
  const cell = (i: number, j: number): string => {
    if (i === GAP) return j === GAP ? '⋱' : '⋮';
    return j === GAP ? '…' : numberText(a.data[indexOf(a, i, j)], precision);
  };
  const columns = cols.map((j) => aligned(rows.map((i) => cell(i, j))));
  const lines = rows.map((_, line) => `  ${columns.map((column) => column[line]).join('  ')}`.trimEnd());
  return `${title} [\n${lines.join('\n')}\n]`;
}
