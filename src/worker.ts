// What piscina loads on each worker: the library, for its jobs and for tasks to use, and the loop that serves the pool.
import './index.ts';
import './blas/index.ts';
import { provideRestOfLibrary } from './pool/tasks/library.ts';
import { serve } from './pool/threads/serve.ts';

provideRestOfLibrary(() => import('./io/index.ts'));

export default serve;
