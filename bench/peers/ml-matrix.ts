import type { Matrix } from 'ml-matrix';
import { servePeer } from '../peer-support.ts';
import { matrixTrials } from '../problems.ts';

await servePeer('ml-matrix', async () => {
  const ml = await import('ml-matrix');
  const trials = matrixTrials<Matrix, Matrix | number[]>({
    hold: ({ rows, cols, data }) => ml.Matrix.from1DArray(rows, cols, data),
    read: (part) => Float64Array.from(Array.isArray(part) ? part : part.to1DArray()),
    routines: {
      matmul: (a, b) => [a.mmul(b)],
      solve: (a, b) => [ml.solve(a, b)],
      cholesky: (a) => [new ml.CholeskyDecomposition(a).lowerTriangularMatrix],
      qr(a) {
        const { orthogonalMatrix, upperTriangularMatrix } = new ml.QrDecomposition(a);
        return [orthogonalMatrix, upperTriangularMatrix];
      },
      eigh(a) {
        const { realEigenvalues, eigenvectorMatrix } = new ml.EigenvalueDecomposition(a, { assumeSymmetric: true });
        return [realEigenvalues, eigenvectorMatrix];
      },
      svd(a) {
        const { leftSingularVectors, diagonal, rightSingularVectors } = new ml.SingularValueDecomposition(a);
        return [leftSingularVectors, diagonal, rightSingularVectors.transpose()];
      },
    },
  });
  return { ...trials, dgemm: (work) => trials.matmul({ ...work, routine: 'matmul' }) };
});
