import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));

/** Runs Node in a child process under a time limit. From the project's root, 'forkblas' is the built package. */
export function runNode(args, { env = {}, cwd = projectRoot, timeout = 45_000 } = {}) {
  return new Promise((resolve) => {
    const options = { cwd, timeout, killSignal: 'SIGKILL', env: { ...process.env, ...env }, maxBuffer: 2 ** 26 };
    execFile(process.execPath, args, options, (error, stdout, stderr) => {
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr });
    });
  });
}

/** Runs the text of an ES module in a child process. */
export function runScript(source, { flags = [], ...options } = {}) {
  return runNode([...flags, '--input-type=module', '-e', source], options);
}
