import type { Outcome } from './measure/estimate.ts';
import { rateOf, type Work } from './measure/work.ts';

/** The first row is the heading. */
export type Table = string[][];

/** Three significant digits, or all of those before the point. */
export function formatNumber(value: number): string {
  return Math.abs(value) >= 99.95 ? value.toFixed(0) : value.toPrecision(3);
}

/** The median in the unit that `convert` gives, ± half the distance between the quartiles. */
export function formatOutcome(outcome: Outcome | undefined, convert = (value: number): number => value): string {
  if (outcome === undefined) return '';
  if ('absent' in outcome) return 'absent';
  if ('failed' in outcome) return 'FAILED';
  const { median, low, high, samples, atLeast } = outcome;
  const figure = formatNumber(convert(median));
  if (atLeast) return `${convert(2 * median) > convert(median) ? '>' : '<'} ${figure}`;
  return samples < 2 ? figure : `${figure} ±${Math.round((50 * (high - low)) / Math.abs(median || 1))}%`;
}

export function formatRate(work: Work, outcome: Outcome | undefined): string {
  return formatOutcome(outcome, (ms) => rateOf(work, ms).value);
}

/** Markdown that lines up in a terminal too. The first `textColumns` are aligned left, and the rest right. */
export function formatTable(table: Table, textColumns = 1): string {
  const widths = table[0].map((_, column) => Math.max(3, ...table.map((row) => row[column].length)));
  const rule = widths.map((width, column) => (column < textColumns ? '-' : ':').padStart(width, '-'));
  const pad = (cell: string, column: number): string =>
    column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return [table[0], rule, ...table.slice(1)].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
