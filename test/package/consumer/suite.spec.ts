import { commonPool } from 'forkblas';
import { expect, test } from 'vitest';
import { check } from './check.js';
import { nameLengths } from './typed-tasks';

test('works under vitest', async () => {
  expect(await check()).toBe('300 610 610 25');
  expect(await commonPool().submit(nameLengths, ['a/bc', 'def'])).toEqual([2, 3]);
}, 60_000);
