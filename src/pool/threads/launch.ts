// The file that piscina loads on each worker. It is built as CommonJS, because piscina would `require` an ES module,
// and Node 20 aborts the process if a thread is terminated in the middle of that.
import type { Assignment } from './setup.ts';

export default async function launch(assignment: Assignment): Promise<never> {
  const worker: { default(assignment: Assignment): Promise<never> } = await import(assignment.setup.workerFile);
  return worker.default(assignment);
}
