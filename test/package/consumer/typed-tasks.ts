import { basename } from 'node:path';
import { invokeAll, type Task, task } from 'forkblas';

const nameLength = task((path: string): number => basename(path).length, { module: import.meta.url });

export const nameLengths: Task<string[], number[]> = task((paths: string[]) => invokeAll(nameLength, paths), {
  module: import.meta.url,
});
