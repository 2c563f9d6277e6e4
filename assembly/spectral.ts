export { beginBidiagonalStep, endBidiagonalStep, sweepBidiagonalStep } from './spectral/bidiagonalize';
export { chaseBulge } from './spectral/bulge';
export { beginHessenbergStep, endHessenbergStep, sweepHessenbergStep } from './spectral/hessenberg';
export { rotateColumns, rotateRows } from './spectral/rotations';
export { secularRoot } from './spectral/secular-root';
export { secularVector, secularWeight } from './spectral/secular-vectors';
export { beginTridiagonalStep, endTridiagonalStep, sweepTridiagonalStep } from './spectral/tridiagonalize';
