// The register tile: TILE_ROWS rows of C by TILE_VECTORS vectors. V8 allocates 15 vector registers on x64, and one
// value too many halves the rate. Before Node 24 it issues all of a loop's loads ahead of the arithmetic, so that each
// row's element of A holds a register too. On the wide path two vectors share one register.
import { HAS_FMA, IS_WIDE } from '../common/lanes';

/** Whether this build runs only on Node 24 and later. */
export const KEEPS_ORDER: bool = HAS_FMA && !isDefined(LOADS_FIRST);

export const TILE_ROWS: i32 = KEEPS_ORDER ? 6 : HAS_FMA ? 3 : 4;
export const TILE_VECTORS: i32 = IS_WIDE ? 4 : isDefined(LOADS_FIRST) ? 3 : 2;

/** At C's edges, half a tile is often enough. As type arguments, these classes give each size its own code. */
export class Full {}
export class Half {}
export const HALF_ROWS: i32 = (TILE_ROWS + 1) / 2;
export const HALF_VECTORS: i32 = (TILE_VECTORS + 1) / 2;

/** The bytes in one row of a tile, and of a packed panel of B. */
export const TILE_BYTES: i32 = TILE_VECTORS * 16;

export class Shape {
  /** How many columns a tile has. */
  @inline static cols<T>(): i32 {
    return TILE_BYTES / (sizeof<T>() as i32);
  }

  /** The bytes from one packed panel to the next. The spare row keeps panels from sharing their cache sets. */
  @inline static panelBytes(depth: i32): usize {
    return ((depth + 1) * TILE_BYTES) as usize;
  }

  /** The address `count` steps of `step` bytes from `address`. Addresses wrap, so a step may be negative. */
  @inline static at(address: usize, count: i32, step: usize): usize {
    return address + (count as usize) * step;
  }
}
