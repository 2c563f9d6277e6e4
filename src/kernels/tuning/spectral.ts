/** Block sizes and thresholds of the singular value and eigenvalue routines. */
export const SPECTRAL = {
  /** Columns reduced to tridiagonal, bidiagonal or Hessenberg form between two level 3 updates. */
  tridiagonalPanel: 32,
  bidiagonalPanel: 24,
  hessenbergPanel: 32,
  /** From this ratio of rows to columns, the SVD starts with a QR factorization. */
  tallRatio: 1.6,
  /** Divide and conquer leaves problems up to this order to the QR iteration. */
  divideLeaf: 32,
  /** Terms of the secular equation in one block of parallel work. */
  secularTermsPerBlock: 16_384,
  /** Hessenberg blocks up to this order take one double shift at a time. */
  doubleShiftOrder: 96,
  /** A multishift sweep over order n chases about bulgesPerRoot·√n bulges. */
  bulgesPerRoot: 0.9,
  /** Rows of the early deflation window for each bulge. */
  windowPerBulge: 2.5,
  /** When this share of the window deflates, the next window is tried with no sweep between. */
  skipSweepShare: 0.14,
  /** Rows of eigenvectors found by substitution between two level 3 updates. */
  substitutionBlock: 16,
} as const;
