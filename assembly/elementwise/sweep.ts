// The loops that all operations share. An operation is a class with `of(x, y)`; it is never instantiated, but as a
// type argument it gets a loop of its own with `of` inlined. A unary operation ignores y.

// Each thread has its own instance, and so its own operands. Strides are in bytes, and wrap around when negative.
let rows: i32 = 0;
let cols: i32 = 0;
let zFirst: usize = 0;
let zDown: usize = 0;
let zAcross: usize = 0;
let xFirst: usize = 0;
let xDown: usize = 0;
let xAcross: usize = 0;
let yFirst: usize = 0;
let yDown: usize = 0;
let yAcross: usize = 0;

/** Sets the operands of z = op(x, y). z may be x or y, but may not overlap them otherwise. */
export function bind(
  rowCount: i32,
  colCount: i32,
  z: usize,
  zRowStep: usize,
  zColStep: usize,
  x: usize,
  xRowStep: usize,
  xColStep: usize,
  y: usize,
  yRowStep: usize,
  yColStep: usize,
): void {
  rows = rowCount;
  cols = colCount;
  zFirst = z;
  zDown = zRowStep;
  zAcross = zColStep;
  xFirst = x;
  xDown = xRowStep;
  xAcross = xColStep;
  yFirst = y;
  yDown = yRowStep;
  yAcross = yColStep;
}

class Line {
  @inline static pair(address: usize, gap: usize): v128 {
    return v128.load64_lane(address + gap, v128.load64_zero(address), 1);
  }

  /** Any strides. An odd last element fills both lanes, so that every element takes the same instructions. */
  @inline static strided<Op>(count: i32, z: usize, x: usize, y: usize, binary: bool): void {
    let zGap = zAcross;
    let xGap = xAcross;
    let yGap = yAcross;
    for (let left = count; left > 0; left -= 2) {
      if (left === 1) zGap = xGap = yGap = 0;
      const first = Line.pair(x, xGap);
      const result = changetype<Op>(0).of(first, binary ? Line.pair(y, yGap) : first);
      v128.store64_lane(z, result, 0);
      v128.store64_lane(z + zGap, result, 1);
      z += 2 * zGap;
      x += 2 * xGap;
      y += 2 * yGap;
    }
  }

  /** A positive multiple of 8 adjacent elements of z and x, with y either adjacent too or one number. */
  @inline static dense<Op>(count: i32, z: usize, x: usize, y: usize, yIsDense: bool): void {
    const op = changetype<Op>(0);
    const number = v128.load64_splat(y);
    const end = z + ((count as usize) << 3);
    do {
      v128.store(z, op.of(v128.load(x), yIsDense ? v128.load(y) : number));
      v128.store(z, op.of(v128.load(x, 16), yIsDense ? v128.load(y, 16) : number), 16);
      v128.store(z, op.of(v128.load(x, 32), yIsDense ? v128.load(y, 32) : number), 32);
      v128.store(z, op.of(v128.load(x, 48), yIsDense ? v128.load(y, 48) : number), 48);
      z += 64;
      x += 64;
      y += 64;
    } while (z !== end);
  }
}

export class Sweep {
  /** For an operation of a few instructions, whose speed is that of its loads and stores. */
  @inline static light<Op>(binary: bool): void {
    const isDense = zAcross === 8 && xAcross === 8 && (!binary || yAcross === 8 || yAcross === 0);
    const head = isDense ? cols & ~7 : 0;
    for (let row: usize = 0; row < (rows as usize); row++) {
      const z = zFirst + row * zDown;
      const x = xFirst + row * xDown;
      const y = yFirst + row * yDown;
      if (head > 0) {
        if (binary && yAcross === 8) Line.dense<Op>(head, z, x, y, true);
        else Line.dense<Op>(head, z, x, y, false);
      }
      const done = head as usize;
      Line.strided<Op>(cols - head, z + done * zAcross, x + done * xAcross, y + done * yAcross, binary);
    }
  }

  /** For an operation whose arithmetic hides the cost of strided access. */
  @inline static heavy<Op>(binary: bool): void {
    for (let row: usize = 0; row < (rows as usize); row++) {
      Line.strided<Op>(cols, zFirst + row * zDown, xFirst + row * xDown, yFirst + row * yDown, binary);
    }
  }
}
