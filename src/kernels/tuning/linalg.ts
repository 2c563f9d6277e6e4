/** Block sizes and thresholds of the LU, Cholesky and QR factorizations. */
export const LINALG = {
  /** Reflectors gathered into one block reflector. */
  reflectorBlock: 48,
  /** With fewer columns than this to transform, forming a block reflector costs more than it saves. */
  minBlockedColumns: 4,
  /** Multiply-adds in a trailing update from which the next panel is factored alongside it. */
  minLookAheadWork: 1_000_000,
} as const;
