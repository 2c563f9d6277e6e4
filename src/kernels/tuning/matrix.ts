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
