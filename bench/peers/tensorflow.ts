import type { Tensor } from '@tensorflow/tfjs-core';
import { gemmProblem } from '../../src/cli/measure/problems.ts';
import type { Trial } from '../../src/cli/measure/serve.ts';
import type { Work } from '../../src/cli/measure/work.ts';
import { servePeer } from '../peer-support.ts';

await servePeer('@tensorflow/tfjs-backend-wasm', async () => {
  const tf = await import('@tensorflow/tfjs-core');
  await import('@tensorflow/tfjs-backend-wasm');
  tf.enableProdMode();
  if (!(await tf.setBackend('wasm'))) throw new Error('its wasm back end did not start');

  function sgemm(work: Work): Trial<Tensor> {
    const problem = gemmProblem(work);
    const [a, b] = [problem.a, problem.b].map(({ data, rows, cols }) =>
      tf.tensor2d(data as Float32Array, [rows, cols]),
    );
    return {
      // The back end computes at once, so the result need not be copied out to be complete.
      run: () => tf.matMul(a, b),
      check: (c) => problem.check(c.dataSync() as Float32Array),
      discard: (c) => c.dispose(),
      release: () => tf.dispose([a, b]),
    };
  }
  return { sgemm };
});
