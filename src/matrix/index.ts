export type { MatrixLike, VectorLike } from './arguments.ts';
export { Matrix } from './matrix.ts';
