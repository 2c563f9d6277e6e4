const CHUNK = 2 ** 15;

/** Values that arrive by index, in any order. One growing array would leave ever larger copies of itself as garbage. */
export class Results<Value> {
  readonly #chunks: (Value | undefined)[][] = [[]];
  #length = 0;

  set(index: number, value: Value): void {
    const chunks = this.#chunks;
    const place = Math.floor(index / CHUNK);
    // The first chunk grows as needed, because most calls are small.
    for (const first = chunks[0]; first.length < Math.min(index, CHUNK); ) first.push(undefined);
    while (chunks.length <= place) chunks.push(new Array(CHUNK).fill(undefined));
    chunks[place][index % CHUNK] = value;
    this.#length = Math.max(this.#length, index + 1);
  }

  /** The values up to the highest index that was set. */
  toArray(): (Value | undefined)[] {
    const [first, ...rest] = this.#chunks;
    if (rest.length === 0) return first;
    rest[rest.length - 1].length = this.#length - rest.length * CHUNK;
    return first.concat(...rest);
  }
}
