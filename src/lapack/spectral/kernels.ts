import { kernelModule } from '../../kernels/load.ts';

/** The exports of assembly/spectral.ts. Arrays are heap addresses, and a pitch is the bytes between columns. */
interface SpectralKernels {
  beginTridiagonalStep(n: number, a: number, pitch: number, work: number, k: number): number;
  sweepTridiagonalStep(
    n: number,
    a: number,
    pitch: number,
    work: number,
    k: number,
    part: number,
    from: number,
    to: number,
  ): void;
  endTridiagonalStep(n: number, work: number, k: number, parts: number, tau: number): void;
  beginBidiagonalStep(m: number, a: number, pitch: number, work: number, k: number): number;
  sweepBidiagonalStep(
    m: number,
    a: number,
    pitch: number,
    work: number,
    k: number,
    tau: number,
    part: number,
    from: number,
    to: number,
  ): void;
  endBidiagonalStep(m: number, n: number, a: number, pitch: number, work: number, k: number, parts: number): number;
  beginHessenbergStep(n: number, a: number, pitch: number, work: number, k: number): number;
  sweepHessenbergStep(
    n: number,
    a: number,
    pitch: number,
    work: number,
    k: number,
    part: number,
    from: number,
    to: number,
  ): void;
  endHessenbergStep(n: number, work: number, k: number, parts: number, tau: number): void;
  rotateColumns(length: number, x: number, y: number, c: number, s: number): void;
  rotateRows(length: number, x: number, pitch: number, c: number, s: number): void;
  chaseBulge(
    h: number,
    pitch: number,
    top: number,
    bottom: number,
    from: number,
    to: number,
    firstRow: number,
    endColumn: number,
    z: number,
    zPitch: number,
    zRows: number,
    x0: number,
    x1: number,
    x2: number,
  ): void;
  secularRoot(count: number, d: number, z: number, squared: boolean, j: number, origins: number, offsets: number): void;
  secularWeight(count: number, d: number, squared: boolean, i: number, origins: number, offsets: number): number;
  secularVector(
    count: number,
    d: number,
    w: number,
    squared: boolean,
    origin: number,
    offset: number,
    fixedRow: number,
    x: number,
  ): void;
}

export const spectralKernels: () => SpectralKernels = kernelModule('spectral');
