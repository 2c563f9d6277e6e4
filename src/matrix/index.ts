export type { MatrixLike, VectorLike } from './arguments.ts';
export { hstack, sortRows, tile, tril, triu, vstack } from './functions/assemble.ts';
export { allClose, equals, isSymmetric, nonzero } from './functions/compare.ts';
export { kron, matrixPower, outer, trace } from './functions/products.ts';
export { Matrix } from './matrix.ts';
