import { createRequire } from 'node:module';
import type { Floats } from '../../src/cli/measure/dense.ts';
import { gemmProblem } from '../../src/cli/measure/problems.ts';
import type { Trial } from '../../src/cli/measure/serve.ts';
import type { Work } from '../../src/cli/measure/work.ts';
import { servePeer } from '../peer-support.ts';

await servePeer('@stdlib/blas', async () => {
  const require = createRequire(import.meta.url);

  function trial(work: Work): Trial<Floats> {
    const gemm = require(`@stdlib/blas/base/${work.routine}`);
    const { a, b, check } = gemmProblem(work);
    const { n } = work;
    const c = a.data.slice();
    return {
      run: () => gemm('row-major', 'no-transpose', 'no-transpose', n, n, n, 1, a.data, n, b.data, n, 0, c, n),
      check,
    };
  }
  return { dgemm: trial, sgemm: trial };
});
