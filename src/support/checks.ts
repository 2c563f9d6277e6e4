/** A value as an error message shows it. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  const kind = Object.getPrototypeOf(value)?.constructor?.name || 'Object';
  return `${/^[AEIO]/.test(kind) ? 'an' : 'a'} ${kind}`;
}

/** Throws a TypeError unless `value` is an integer, and a RangeError unless it lies in [min, max]. */
export function checkInteger(
  name: string,
  value: unknown,
  min = 0,
  max: number = Number.MAX_SAFE_INTEGER,
): asserts value is number {
  if (!Number.isInteger(value)) throw new TypeError(`${name} must be an integer; got ${describe(value)}`);
  if ((value as number) < min) throw new RangeError(`${name} must be at least ${min}; got ${value}`);
  if ((value as number) > max) throw new RangeError(`${name} must be at most ${max}; got ${value}`);
}

/** Throws a TypeError unless `value` is true or false. */
export function checkBoolean(name: string, value: unknown): asserts value is boolean {
  if (typeof value !== 'boolean') throw new TypeError(`${name} must be true or false; got ${describe(value)}`);
}

/** Throws a TypeError unless `value` is a function. */
export function checkFunction(name: string, value: unknown): void {
  if (typeof value !== 'function') throw new TypeError(`${name} must be a function; got ${describe(value)}`);
}

/** Throws a TypeError unless `options` is undefined or an object with only `known` keys, so that a typo is not ignored. */
export function checkOptions(name: string, options: unknown, known: readonly string[]): void {
  if (options === undefined) return;
  if (typeof options !== 'object' || options === null || Array.isArray(options) || ArrayBuffer.isView(options)) {
    throw new TypeError(`${name} must be an object; got ${describe(options)}`);
  }
  for (const key in options) {
    if (!known.includes(key)) throw new TypeError(`${name} has no ${describe(key)}; it takes ${known.join(', ')}`);
  }
}
