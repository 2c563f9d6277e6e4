export const KERNEL_PATHS = ['simd', 'fma', 'wide'] as const;

/** Which instructions the kernels use: 128-bit multiply and add, 128-bit FMA, or FMA widened to 256 bits. */
export type KernelPath = (typeof KERNEL_PATHS)[number];

/** The modules whose source differs on the wide path. The others run their fma build there. */
const WIDE_MODULES: readonly string[] = ['gemm'];

/** The asconfig.json target that serves a kernel module on a path. */
export function buildFor(module: string, path: KernelPath): KernelPath {
  return path === 'wide' && !WIDE_MODULES.includes(module) ? 'fma' : path;
}
