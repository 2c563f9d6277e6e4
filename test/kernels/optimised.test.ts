// Other tests may end before V8 optimises a kernel, and only optimised code is widened, by an experimental pass.
import { expect, test } from 'vitest';
import { availablePaths } from '../support/paths.ts';
import { runNode } from '../support/script.ts';

async function digests(kernel, flag) {
  const env = { FORKBLAS_KERNEL: kernel, FORKBLAS_THREADS: '1' };
  const { code, stdout, stderr } = await runNode([flag, 'test/kernels/digests.js'], { env });
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout);
}

test.each(availablePaths)('optimised kernels give the bits of unoptimised ones on the %s path', async (kernel) => {
  const [baseline, optimised] = await Promise.all([digests(kernel, '--liftoff-only'), digests(kernel, '--no-liftoff')]);
  expect(Object.keys(baseline)).toHaveLength(13);
  expect(optimised).toEqual(baseline);
});
