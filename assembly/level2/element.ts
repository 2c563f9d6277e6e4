/** A dot starts afresh after this much of a line: in one long chain, terms of one sign would pass Netlib's bound. */
export const LEAF_BYTES: usize = 2048;

export class Element {
  @inline static add<T>(address: usize, value: T): void {
    store<T>(address, add<T>(load<T>(address), value));
  }

  @inline static splat<T>(address: usize, factor: T): v128 {
    return v128.splat<T>(mul<T>(load<T>(address), factor));
  }
}
