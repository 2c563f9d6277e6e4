/**
 * Block sizes and thresholds of level 3; the register tile's shape is in assembly/gemm/shape.ts. Work is counted in
 * multiply-adds. Only the first four fields affect the bits of a result. Tests shrink these sizes.
 */
export interface GemmTuning {
  /** Products up to this much work run in JavaScript, where they need neither the heap nor a kernel. */
  tinyWork: number;
  /** From this much work, a product whose C is one row or column goes to gemv. */
  gemvWork: number;
  /** The most of the inner dimension in one slab. A tile's rows of A, this long, stay in the L1 cache. */
  maxDepth: number;
  /** The largest triangle or symmetric block that is not cut in two. At most `maxDepth`. */
  leafOrder: number;
  /** A packed block of B takes half of a thread's L2 cache, but no less and no more than these. */
  minPackedBytes: number;
  maxPackedBytes: number;
  /** The least work for which other threads can pay. It doubles for f32. */
  parallelWork: number;
  /** How many times more it takes on the wide path, where moving data between cores weighs more. */
  wideMargin: number;
  /** How many times more it takes with ordinary arrays, whose copies start out in the calling thread's cache. */
  stagedMargin: number;
  /** From this many times more, a few time slices, it is shared even if shorter products have stopped paying. */
  sureMargin: number;
  /** The least work in a block that another thread may steal. */
  blockWork: number;
  /** How many blocks a thread cuts its part of a slab into, so that the last to finish keeps nobody waiting for long. */
  blocksPerSlab: number;
  /** With this many columns of B for each thread, symm, trmm and trsm give each thread its own. */
  ownColumns: number;
  /** With fewer elements of C than this for each thread, threads take slabs rather than parts of C. */
  slabwiseElements: number;
  /** The most bytes of slab sums that wait to be added to C. */
  slabSumsBytes: number;
  /** The most rows and columns in a staged block of an ordinary array. */
  stagedSide: number;
  /** How many elements a staged block aims for where it is used only once, so that it is still in cache. */
  stagedElements: number;
  /** How many elements an asynchronous product copies before it lets the event loop turn. */
  turnElements: number;
  /** How many elements each thread takes of a copy within the heap. */
  copyBlockElements: number;
}

export const gemmTuning: GemmTuning = {
  tinyWork: 512,
  gemvWork: 2048,
  maxDepth: 320,
  leafOrder: 256,
  minPackedBytes: 2 ** 17,
  maxPackedBytes: 2 ** 20,
  parallelWork: 2 ** 19,
  wideMargin: 3,
  stagedMargin: 4,
  sureMargin: 96,
  blockWork: 2 ** 19,
  blocksPerSlab: 24,
  ownColumns: 192,
  slabwiseElements: 2 ** 13,
  slabSumsBytes: 2 ** 21,
  stagedSide: 2048,
  stagedElements: 2 ** 19,
  turnElements: 2 ** 18,
  copyBlockElements: 2 ** 16,
};
