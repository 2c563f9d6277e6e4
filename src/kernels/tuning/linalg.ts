/** Block sizes and thresholds of the LU, Cholesky and QR factorizations. */
export const LINALG = {
  /** Reflectors gathered into one block reflector. */
  reflectorBlock: 48,
  /** With fewer columns than this to transform, forming a block reflector costs more than it saves. */
  minBlockedColumns: 4,
  /** Multiply-adds in a trailing update from which the next panel is factored alongside it. */
  minLookAheadWork: 1_000_000,
  /** The most unknowns, and right-hand sides, that one kernel call solves for. */
  smallSystem: 32,
  /** The most columns that LU takes as a single panel. */
  luSinglePanel: 96,
  luPanel: 64,
  /** The order up to which one kernel call does a Cholesky factorization. */
  choleskyBlock: 64,
  /** Columns of a pivoted QR between updates of the trailing matrix. */
  pivotedQrBlock: 32,
  /** A least-squares problem with at most this m·n·k is always refined. */
  cheapRefinement: 100_000,
  /** A larger one is refined if it is ill-conditioned and has at most this many right-hand sides. */
  refinedColumns: 8,
} as const;
