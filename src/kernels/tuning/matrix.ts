const MIB = 2 ** 20;

/** Where a matrix's elements go; docs/memory.md gives the reasons. */
export const STORAGE: Readonly<
  Record<'slabLength' | 'slabbedLength' | 'tinyLength' | 'budget' | 'scopedBudget' | 'heaviest' | 'heapCeiling', number>
> = {
  /** Results of up to `slabbedLength` elements share ordinary arrays of `slabLength`, to save an allocation each. */
  slabLength: 1024,
  slabbedLength: 64,
  /** Up to this many elements, an ordinary array costs less than a heap block and its finalizer. */
  tinyLength: 256,
  /** Bytes of unreleased matrices that one thread may have in the heap. */
  budget: 384 * MIB,
  /** The same inside a scope, so that earlier garbage does not slow code that frees its own. */
  scopedBudget: 640 * MIB,
  /** No matrix counts for more, so that a few large ones do not use up the budget. */
  heaviest: 32 * MIB,
  /** Matrices leave the rest of the heap to `alloc` and to working space. */
  heapCeiling: 3584 * MIB,
};

/** How element-wise work is cut. Sizes count elements. */
export const ELEMENTWISE: Readonly<
  Record<
    | 'lightBlock'
    | 'heavyBlock'
    | 'parallelBlocks'
    | 'crossedWidth'
    | 'panel'
    | 'smallLength'
    | 'mapPanel'
    | 'mapChunks',
    number
  >
> = {
  /** A block of arithmetic, and of an elementary function: each takes some tens of microseconds. */
  lightBlock: 32768,
  heavyBlock: 4096,
  /** With fewer blocks than this, waking a worker costs more than it saves. */
  parallelBlocks: 4,
  /** A block's width when an operand runs down its columns, so that the lines that it reads stay cached. */
  crossedWidth: 32,
  /** How much of an ordinary array is staged at once. */
  panel: 32768,
  /** Up to this, operands are staged in the thread's scratch space, with no planning. */
  smallLength: 256,
  /** How much `map` hands to the pool at once. */
  mapPanel: 2 ** 20,
  /** It cannot know what its task costs, or how evenly, so it cuts a panel into this many chunks for stealing. */
  mapChunks: 256,
};
