import { isNumber } from '../text/numbers.ts';

/** What a spreadsheet would run as a formula. */
const FORMULA = /^\s*[=+\-@\t\r＝＋－＠]/;
const MISSING_MARKER = /^(?:n\/?a|null|none|nil|missing|<na>|#(?:n\/a|div\/0!|name\?|[a-z]+!|#+)|[-–—?.]*)$/i;

/** Whether the cell is empty, or one of the usual ways to say that a value is missing. */
export function saysMissing(cell: string): boolean {
  return MISSING_MARKER.test(cell);
}

/** Whether the cell is one that a column of numbers could hold, and so does not show that its row is a header. */
export function isValue(cell: string): boolean {
  return saysMissing(cell) || isNumber(cell);
}

/** Whether the text starts with an apostrophe that `escapeName` may have put there. */
function seemsEscaped(text: string): boolean {
  const bare = text.replace(/^'+/, '');
  return bare !== text && (FORMULA.test(bare) || isValue(bare));
}

/** A leading apostrophe marks a name as text: always one like a formula, and if `valuesToo`, one like a value. */
export function escapeName(name: string, valuesToo: boolean): string {
  return FORMULA.test(name) || seemsEscaped(name) || (valuesToo && isValue(name.trim())) ? `'${name}` : name;
}

export function unescapeName(cell: string): string {
  return seemsEscaped(cell) ? cell.slice(1) : cell;
}
