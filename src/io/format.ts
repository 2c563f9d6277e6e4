import { NPY_MAGIC } from './npy/header.ts';
import { type FileFormat, formatByExtension } from './options.ts';
import type { Source } from './source.ts';

/** Files that people take for tables, by their first bytes. */
const OTHER_KINDS: readonly (readonly [string, string])[] = [
  ['PK\x03\x04', 'a zip archive, such as .xlsx, .ods or .npz; save the sheet as CSV, or unpack the archive'],
  ['\xd0\xcf\x11\xe0', 'an Excel .xls workbook; save the sheet as CSV'],
  ['\x1f\x8b', 'compressed with gzip; unpack it first'],
  ['\x89HDF', 'an HDF5 file; export the array as .npy'],
  ['MATLAB 5.0', 'a MATLAB .mat file; export the array as CSV'],
  ['PAR1\x15', 'a Parquet file; export the table as CSV'],
  ...[2, 3, 4, 5].map(
    (protocol) => [`\x80${String.fromCharCode(protocol)}`, 'pickled data; save the array with numpy.save'] as const,
  ),
];

/** The format that the caller asked for, or else the one that the file's start shows, or else its extension. */
export function detectFormat(source: Source, asked: FileFormat | undefined): FileFormat {
  const head = source.head.toString('latin1');
  const other = OTHER_KINDS.find(([magic]) => head.startsWith(magic));
  if (other) throw source.error(`this file is ${other[1]}`);
  if (asked) return asked;
  if (head.startsWith(NPY_MAGIC)) return 'npy';
  // A byte-order mark may come first, and UTF-16 puts a zero beside each letter.
  if (/^[\s\x80-\xff]*%+\s*MatrixMarket/i.test(head.replaceAll('\0', ''))) return 'mtx';
  return formatByExtension(source.path) ?? 'csv';
}
