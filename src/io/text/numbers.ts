import type { DecimalMark } from '../options.ts';

const WORD = /^([+-]?)(?:(nan)|inf|infinity|∞)$/i;
/** Fortran writes D for the exponent of a double. */
const EXPONENT = '(?:[eE][+-]?\\d+|[dD][+-]\\d+)?';
const PLAIN = {
  '.': new RegExp(`^[+-]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)${EXPONENT}$`),
  ',': new RegExp(`^[+-]?(?:\\d+(?:,\\d+)?|,\\d+)${EXPONENT}$`),
};
/** Thousands, set off by one kind of separator throughout: the other mark, an apostrophe or a no-break space. */
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}([,'’\u00a0\u2009\u202f])\d{3}(?:\1\d{3}){0,100}(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([.'’\u00a0\u2009\u202f])\d{3}(?:\1\d{3}){0,100}(?:,\d+)?$/,
};

/** A typographic minus and the full-width forms of East Asian keyboards, as ASCII. */
function toAscii(text: string): string {
  return text.replace(/[\u2212\u2013\uff0b-\uff19]/g, (wide) => (wide < '\uff00' ? '-' : wide.normalize('NFKC')));
}

/** The double nearest to `text`, or undefined unless that is a number with no thousands separators. */
export function parsePlainNumber(text: string, mark: DecimalMark): number | undefined {
  if (PLAIN[mark].test(text)) {
    const value = Number(text);
    return Number.isNaN(value) ? Number(text.replace(',', '.').replace(/d/i, 'e')) : value;
  }
  const word = WORD.exec(text);
  if (!word) return undefined;
  if (word[2]) return NaN;
  return word[1] === '-' ? -Infinity : Infinity;
}

/** As `parsePlainNumber`, but also as spreadsheets show numbers and as people type them. */
export function parseNumber(text: string, mark: DecimalMark): number | undefined {
  const plain = parsePlainNumber(text, mark);
  if (plain !== undefined) return plain;
  const ascii = toAscii(text);
  const separator = GROUPED[mark].exec(ascii)?.[1];
  return parsePlainNumber(separator ? ascii.replaceAll(separator, '') : ascii, mark);
}

/** Whether `text` is a number with one decimal mark or the other. */
export function isNumber(text: string): boolean {
  return parseNumber(text, '.') !== undefined || parseNumber(text, ',') !== undefined;
}

/** The shortest text that reads back as the same double. */
export function formatNumber(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}
