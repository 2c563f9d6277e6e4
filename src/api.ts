export { type ConfigureOptions, configure, type Info, info } from './configure.ts';
export { alloc, free } from './heap/arrays.ts';
export { scope } from './heap/scope.ts';
export type { KernelPath } from './kernels/builds.ts';
export * from './matrix/index.ts';
export * from './matrix/linalg/index.ts';
export { argmax, argmin, dot, max, mean, min, norm, std, sum, variance } from './matrix/reductions.ts';
export * from './matrix/spectral/index.ts';
export * from './pool/index.ts';
