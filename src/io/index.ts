import { provideLibrary } from '../pool/tasks/library.ts';
import { readMatrix, readTable } from './read.ts';
import { writeMatrix } from './write.ts';

export { MatrixFileError } from './error.ts';
export type { ReadOptions, WriteOptions } from './options.ts';
export type { Table } from './table.ts';
export { readMatrix, readTable, writeMatrix };

provideLibrary({ readMatrix, readTable, writeMatrix });
