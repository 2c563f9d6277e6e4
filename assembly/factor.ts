// Kernels of the LU, Cholesky and QR factorizations. Unless one says otherwise, its matrices are column-major,
// with leading dimensions in bytes, and its vectors are contiguous.
export { findAsymmetry, maxAbs, setZero } from './factor/elements';
export { completeTriangularFactor, copyUpperTriangle, factorQrPanel, makeReflector } from './factor/householder';
