// Level 3 kernels. Each takes `single`, which selects f32 over f64; src/blas/gemm/kernels.ts describes the rest.
import { COPIED_AT, COPIED_ROWS, mergeBlock, multiplyBlock, Rows } from './gemm/block';
import { copyBlock, expandSymmetric } from './gemm/copy';
import { movePanels } from './gemm/pack';
import { Shape, TILE_BYTES, TILE_ROWS } from './gemm/shape';
import { applyTriangle } from './gemm/triangle';

export function tileRows(): i32 {
  return TILE_ROWS;
}

export function tileBytes(): i32 {
  return TILE_BYTES;
}

export function panelBytes(depth: i32): usize {
  return Shape.panelBytes(depth);
}

export function workBytes(depth: i32): usize {
  return Shape.at(COPIED_AT, COPIED_ROWS, Rows.copiedStep<f64>(depth));
}

export function pack(single: bool, depth: i32, cols: i32, b: usize, bRow: usize, bCol: usize, panels: usize): void {
  if (single) movePanels<f32>(false, depth, cols, b, bRow, bCol, panels);
  else movePanels<f64>(false, depth, cols, b, bRow, bCol, panels);
}

export function multiply(
  single: bool,
  rows: i32,
  cols: i32,
  depth: i32,
  low: i32,
  high: i32,
  alpha: f64,
  a: usize,
  aRow: usize,
  aCol: usize,
  panels: usize,
  beta: f64,
  c: usize,
  cRow: usize,
  cCol: usize,
  work: usize,
): void {
  if (single)
    multiplyBlock<f32>(
      rows,
      cols,
      depth,
      low,
      high,
      alpha as f32,
      a,
      aRow,
      aCol,
      panels,
      beta as f32,
      c,
      cRow,
      cCol,
      work,
    );
  else multiplyBlock<f64>(rows, cols, depth, low, high, alpha, a, aRow, aCol, panels, beta, c, cRow, cCol, work);
}

export function merge(
  single: bool,
  rows: i32,
  cols: i32,
  low: i32,
  high: i32,
  alpha: f64,
  sums: usize,
  sumsRow: usize,
  beta: f64,
  c: usize,
  cRow: usize,
  cCol: usize,
): void {
  if (single) mergeBlock<f32>(rows, cols, low, high, alpha as f32, sums, sumsRow, beta as f32, c, cRow, cCol);
  else mergeBlock<f64>(rows, cols, low, high, alpha, sums, sumsRow, beta, c, cRow, cCol);
}

export function copy(
  single: bool,
  rows: i32,
  cols: i32,
  from: usize,
  fromRow: usize,
  fromCol: usize,
  to: usize,
  toRow: usize,
  toCol: usize,
): void {
  if (single) copyBlock<f32>(rows, cols, from, fromRow, fromCol, to, toRow, toCol);
  else copyBlock<f64>(rows, cols, from, fromRow, fromCol, to, toRow, toCol);
}

export function expand(order: i32, from: usize, fromRow: usize, fromCol: usize, to: usize): void {
  expandSymmetric<f64>(order, from, fromRow, fromCol, to);
}

export function triangle(
  solve: bool,
  unit: bool,
  order: i32,
  cols: i32,
  alpha: f64,
  l: usize,
  lRow: usize,
  lCol: usize,
  b: usize,
  bRow: usize,
  bCol: usize,
  panels: usize,
  work: usize,
): void {
  movePanels<f64>(false, order, cols, b, bRow, bCol, panels);
  applyTriangle<f64>(solve, unit, order, cols, alpha, l, lRow, lCol, panels, work);
  movePanels<f64>(true, order, cols, b, bRow, bCol, panels);
}
