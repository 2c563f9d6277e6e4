import { kernelModule } from '../kernels/load.ts';

/** The exports of assembly/factor.ts, which documents them. */
interface FactorKernels {
  maxAbs(m: number, n: number, a: number, lda: number): number;
  setZero(m: number, n: number, a: number, lda: number): void;
  findAsymmetry(n: number, first: number, last: number, a: number, lda: number, slack: number): number;
  makeReflector(n: number, x: number): number;
  factorQrPanel(m: number, n: number, a: number, lda: number, t: number, r: number, ldt: number, work: number): void;
  copyUpperTriangle(n: number, r: number, ldr: number, a: number, lda: number): void;
  completeTriangularFactor(n: number, g: number, ldg: number, t: number, ldt: number): void;
}

export const factorKernels: () => FactorKernels = kernelModule<FactorKernels>('factor');
