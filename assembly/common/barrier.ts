import { IS_WIDE } from './lanes';

export class Barrier {
  /**
   * Makes V8 compute four vectors here. Before Node 24 it puts a loop's arithmetic after all of the loop's loads, which
   * spills registers. `address` is never 0, so the cost is one branch that is never taken.
   */
  @inline static compute(address: usize, a: v128, b: v128, c: v128, d: v128): void {
    if (address !== 0) return;
    // The wide path needs only to stop Binaryen from doing the same, and a use of the vectors would split their pairs.
    if (IS_WIDE) unreachable();
    else v128.store(address, v128.or(v128.or(a, b), v128.or(c, d)));
  }
}
