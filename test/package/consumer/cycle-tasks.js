import { task } from 'forkblas';
import { setting } from './cycle-entry.js';

export const usesEntry = task(() => setting, { module: import.meta.url });
