// The table's layout is shared with assembly/text/decimal.ts.
const EXACT_POWERS = 23;
const LOWEST_POWER = -326;
const HIGHEST_POWER = 308;

/** 10^0 to 10^22 as doubles; then, for each power of ten in range, its leading 128 bits, truncated, high half first. */
function buildTable(): Uint8Array {
  const words = new BigUint64Array(EXACT_POWERS + 2 * (HIGHEST_POWER - LOWEST_POWER + 1));
  const doubles = new Float64Array(words.buffer);
  for (let q = 0; q < EXACT_POWERS; q++) doubles[q] = Number(`1e${q}`);
  for (let q = LOWEST_POWER, at = EXACT_POWERS; q <= HIGHEST_POWER; q++, at += 2) {
    const shift = BigInt(127 - Math.floor(q * Math.log2(10)));
    const power = 10n ** BigInt(Math.abs(q));
    const leading = q < 0 ? (1n << shift) / power : power << shift;
    words[at] = leading >> 64n;
    words[at + 1] = leading;
  }
  return new Uint8Array(words.buffer);
}

let table: Uint8Array | undefined;

export function powersOfTen(): Uint8Array {
  table ??= buildTable();
  return table;
}
