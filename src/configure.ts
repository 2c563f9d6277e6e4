import { heapUsage } from './heap/allocator.ts';
import type { KernelPath } from './kernels/builds.ts';
import { checkKernelPath, kernelPath, requestKernelPath } from './kernels/path.ts';
import { configuredThreads, setConfiguredThreads } from './pool/thread-count.ts';

export function configure(options: { threads?: number; kernel?: KernelPath }): void {
  if (options.kernel !== undefined) {
    checkKernelPath('configure: kernel', options.kernel);
    requestKernelPath(options.kernel, 'configure()');
  }
  if (options.threads !== undefined) setConfiguredThreads(options.threads);
}

export function info(): { kernel: KernelPath; threads: number; heap: { used: number; size: number } } {
  return { kernel: kernelPath(), threads: configuredThreads(), heap: heapUsage() };
}
