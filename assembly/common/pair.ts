import { pairSpace } from './env';
import { IS_WIDE } from './lanes';

export class Pair {
  /** low + high. V8 widens only what ends in two adjacent stores, so on the wide path the pair goes through memory. */
  @inline static add<T>(low: v128, high: v128): v128 {
    if (!IS_WIDE) return v128.add<T>(low, high);
    // V8 sees that the stores are adjacent only if the address is read once.
    const space = pairSpace;
    v128.store(space, low);
    v128.store(space, high, 16);
    return v128.add<T>(v128.load(space), v128.load(space, 16));
  }
}
