export { dgemv, sgemv } from './gemv.ts';
export { dger, dsyr, dsyr2 } from './rank-updates.ts';
export { dsymv } from './symv.ts';
export { dtrmv, dtrsv } from './triangular.ts';
