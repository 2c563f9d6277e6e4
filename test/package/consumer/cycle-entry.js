import { commonPool } from 'forkblas';
import { usesEntry } from './cycle-tasks.js';

export const setting = 1;
console.log('started');
commonPool()
  .submit(usesEntry)
  .catch((error) => console.log(error.message));
