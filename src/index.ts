export { configure, info } from './configure.ts';
export { alloc, free } from './heap/arrays.ts';
export { scope } from './heap/scope.ts';
export type { KernelPath } from './kernels/builds.ts';
export * from './matrix/index.ts';
export * from './matrix/linalg/index.ts';
export * from './matrix/spectral/index.ts';
