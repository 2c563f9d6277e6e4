/** Solves the dense system whose rows end with their right-hand side, by complete pivoting with pivots ≥ `floor`. */
function solveAugmented(rows: number[][], floor: number): number[] {
  const n = rows.length;
  const pivotColumns: number[] = [];
  for (let k = 0; k < n; k++) {
    let best = -1;
    let bestRow = k;
    let bestColumn = 0;
    for (let j = 0; j < n; j++) {
      if (pivotColumns.includes(j)) continue;
      for (let i = k; i < n; i++) {
        if (Math.abs(rows[i][j]) <= best) continue;
        best = Math.abs(rows[i][j]);
        bestRow = i;
        bestColumn = j;
      }
    }
    const pivotRow = rows[bestRow];
    rows[bestRow] = rows[k];
    rows[k] = pivotRow;
    pivotColumns.push(bestColumn);
    if (best < floor) pivotRow[bestColumn] = floor;
    for (let i = k + 1; i < n; i++) {
      const factor = rows[i][bestColumn] / pivotRow[bestColumn];
      for (let j = 0; j <= n; j++) rows[i][j] -= factor * pivotRow[j];
    }
  }
  const x = new Array<number>(n);
  for (let k = n - 1; k >= 0; k--) {
    let sum = rows[k][n];
    for (let later = k + 1; later < n; later++) sum -= rows[k][pivotColumns[later]] * x[pivotColumns[later]];
    x[pivotColumns[k]] = sum / rows[k][pivotColumns[k]];
  }
  return x;
}

/**
 * X such that AX − XB = C, column by column, for D = [[A, C], [0, B]] of norm near 1 with A of order p.
 * Where A and B share an eigenvalue, it is the solution of a problem within rounding of this one.
 */
export function solveSylvester(d: readonly number[][], p: number): number[] {
  const q = d.length - p;
  const rows: number[][] = [];
  let largest = 0;
  for (let j = 0; j < q; j++) {
    for (let i = 0; i < p; i++) {
      const row: number[] = [];
      for (let l = 0; l < q; l++) {
        for (let k = 0; k < p; k++) row.push((l === j ? d[i][k] : 0) - (k === i ? d[p + l][p + j] : 0));
        largest = Math.max(largest, Math.abs(d[i][i]), Math.abs(d[p + l][p + j]));
      }
      row.push(d[i][p + j]);
      rows.push(row);
    }
  }
  return solveAugmented(rows, Math.max(Number.EPSILON * largest, 2 ** -500));
}
