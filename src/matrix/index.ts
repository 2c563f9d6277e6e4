import './travel.ts';

export type { MatrixLike, VectorLike } from './arguments.ts';
export type { MatrixJSON } from './convert.ts';
export type { OrderOptions } from './create.ts';
export type { OutOptions } from './elementwise/apply.ts';
export type { Operand } from './elementwise/methods.ts';
export type { FormatOptions } from './format.ts';
export { hstack, sortRows, tile, tril, triu, vstack } from './functions/assemble.ts';
export { allClose, equals, isSymmetric, nonzero, type Tolerance } from './functions/compare.ts';
export { kron, matrixPower, outer, trace } from './functions/products.ts';
export { type CovarianceOptions, correlation, covariance, cumsum } from './functions/statistics.ts';
export { Matrix } from './matrix.ts';
export type { MatmulOptions } from './product.ts';
export type { NormalOptions, UniformOptions } from './random.ts';
export type { SliceRange } from './slicing.ts';
