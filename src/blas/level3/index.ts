export { dgemm, sgemm } from './gemm.ts';
export { dsymm } from './symm.ts';
export { dsyr2k, dsyrk } from './syrk.ts';
export { dtrmm, dtrsm } from './triangular.ts';
