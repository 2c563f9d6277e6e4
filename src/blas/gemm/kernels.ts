import { allocateTemporary, deallocate, excludeFromUsage } from '../../heap/allocator.ts';
import { kernelModule } from '../../kernels/load.ts';

/** The exports of assembly/gemm.ts. A matrix is an address, then the bytes between its rows and between its columns. */
export interface GemmKernels {
  tileRows(): number;
  tileBytes(): number;
  /** The size of a packed panel of B, which is one tile wide. */
  panelBytes(depth: number): number;
  /** The size of `work`. */
  workBytes(depth: number): number;
  pack(single: boolean, depth: number, cols: number, b: number, bRow: number, bCol: number, panels: number): void;
  /** C = αAB + βC where low ≤ j − i ≤ high, for a packed B. */
  multiply(
    single: boolean,
    rows: number,
    cols: number,
    depth: number,
    low: number,
    high: number,
    alpha: number,
    a: number,
    aRow: number,
    aCol: number,
    panels: number,
    beta: number,
    c: number,
    cRow: number,
    cCol: number,
    work: number,
  ): void;
  /** C = α·sums + βC where low ≤ j − i ≤ high, rounded as `multiply` rounds it. */
  merge(
    single: boolean,
    rows: number,
    cols: number,
    low: number,
    high: number,
    alpha: number,
    sums: number,
    sumsRow: number,
    beta: number,
    c: number,
    cRow: number,
    cCol: number,
  ): void;
  copy(
    single: boolean,
    rows: number,
    cols: number,
    from: number,
    fromRow: number,
    fromCol: number,
    to: number,
    toRow: number,
    toCol: number,
  ): void;
  /** Writes a dense symmetric matrix from its lower triangle. */
  expand(order: number, from: number, fromRow: number, fromCol: number, to: number): void;
  /** B = αL⁻¹B if `solve`, else B = αLB, for a lower triangular L. */
  triangle(
    solve: boolean,
    unit: boolean,
    order: number,
    cols: number,
    alpha: number,
    l: number,
    lRow: number,
    lCol: number,
    b: number,
    bRow: number,
    bCol: number,
    panels: number,
    work: number,
  ): void;
}

export const gemmKernels: () => GemmKernels = kernelModule<GemmKernels>('gemm');

/** This thread's packing space. It is not `threadScratch`, because a packed block of B is kept from block to block. */
export interface Workspace {
  work: number;
  panels: number;
  bytes: number;
  /** Which job's block of B, and which of its column blocks, the panels hold. */
  ticket: number;
  column: number;
}

const space: Workspace = { work: 0, panels: 0, bytes: 0, ticket: 0, column: 0 };

/** The workspace, with room for `panels` panels of `depth` rows. It no longer claims to hold any block. */
export function freshWorkspace(kernels: GemmKernels, depth: number, panels: number): Workspace {
  const workBytes = kernels.workBytes(depth);
  const bytes = workBytes + panels * kernels.panelBytes(depth);
  if (bytes > space.bytes) {
    const roomy = 2 ** Math.ceil(Math.log2(bytes));
    const address = allocateTemporary(roomy);
    excludeFromUsage(address);
    if (space.work !== 0) deallocate(space.work);
    space.work = address;
    space.bytes = roomy;
  }
  space.panels = space.work + workBytes;
  space.ticket = 0;
  return space;
}

/** The workspace, if it holds that column block of the job with that ticket. */
export function workspaceHolding(ticket: number, column: number): Workspace | undefined {
  return space.ticket === ticket && space.column === column ? space : undefined;
}
