import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { projectRoot, runNode } from '../support/script.ts';
import { consumerOf } from './install.ts';

test('the last commit installs from its git URL, and runs', async () => {
  const { folder, remove } = consumerOf(() => `git+${pathToFileURL(projectRoot).href.replace(/\/$/, '')}`);
  try {
    expect(await runNode(['main.js'], { cwd: folder })).toEqual({ code: 0, stdout: '300 610 610 25\n', stderr: '' });
  } finally {
    remove();
  }
});
