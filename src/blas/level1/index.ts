export { dasum, ddot, dnrm2, idamax, sdot, snrm2 } from './measures.ts';
export { drot, drotg, drotm } from './rotations.ts';
export { daxpy, dcopy, dscal, dswap, saxpy, sscal } from './updates.ts';
