export const KERNEL_PATHS = ['simd', 'fma', 'wide'] as const;

/** Which instructions the kernels use: 128-bit multiply and add, 128-bit FMA, or FMA widened to 256 bits. */
export type KernelPath = (typeof KERNEL_PATHS)[number];

/** The modules whose loops are laid out for V8 to widen. */
const WIDENED = ['gemm', 'level2', 'fold'];

/** The asconfig.json target that serves a kernel module on a path and a major version of Node. */
export function buildFor(module: string, path: KernelPath, node: number): string {
  if (path === 'wide') return WIDENED.includes(module) ? 'wide' : 'fma';
  // Before Node 24, V8 issues all of a loop's loads first, so that a larger tile would spill.
  return module === 'gemm' && path === 'fma' && node < 24 ? 'fma-narrow' : path;
}

/** Every target that some runtime needs of a module. */
export function buildsOf(module: string): Set<string> {
  return new Set(KERNEL_PATHS.flatMap((path) => [22, 24].map((node) => buildFor(module, path, node))));
}

export function nodeVersion(): number {
  return Number.parseInt(process.versions.node, 10);
}
