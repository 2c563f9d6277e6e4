import { checkBoolean, checkOptions } from '../../support/checks.ts';

/** The one option of a routine, which is a boolean that defaults to true. */
export function flagOption<Key extends string>(
  routine: string,
  options: Readonly<Partial<Record<Key, boolean>>> | undefined,
  key: Key,
): boolean {
  checkOptions(`${routine}: options`, options, [key]);
  const value: unknown = options?.[key];
  if (value === undefined) return true;
  checkBoolean(`${routine}: ${key}`, value);
  return value;
}
