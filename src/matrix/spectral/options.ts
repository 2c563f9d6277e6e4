import { checkOptions, describe } from '../../support/checks.ts';

/** The one option of a routine, which is a boolean that defaults to true. */
export function flagOption<Key extends string>(
  routine: string,
  options: Readonly<Partial<Record<Key, boolean>>> | undefined,
  key: Key,
): boolean {
  checkOptions(`${routine}: options`, options, [key]);
  const value: unknown = options?.[key];
  if (value === undefined || typeof value === 'boolean') return value ?? true;
  throw new TypeError(`${routine}: ${key} must be true or false; got ${describe(value)}`);
}
