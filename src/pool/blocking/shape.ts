// The arguments of a block job cross threads as a bare list of numbers. Their shape travels once, with the job's recipe.
import { unboxed } from '../transfer/cell.ts';

type Shape = Record<string, unknown>;

/** `args` with every number zeroed and every flag false. */
export function shapeOf(args: object): object {
  const blank = (value: unknown): unknown => {
    if (typeof value === 'object') return shapeOf(value as object);
    return typeof value === 'boolean' ? false : 0;
  };
  return Object.fromEntries(Object.entries(args).map(([key, value]) => [key, blank(value)]));
}

export function flatten(shape: object, args: object, numbers: number[] = []): number[] {
  for (const key in shape) {
    const part = (shape as Shape)[key];
    if (typeof part === 'object') flatten(part as object, (args as Shape)[key] as object, numbers);
    else numbers.push(Number((args as Shape)[key]));
  }
  return numbers;
}

export function inflate(shape: object, numbers: readonly number[]): object {
  let next = 0;
  const build = (part: unknown): unknown => {
    if (typeof part === 'boolean') return numbers[next++] !== 0;
    if (typeof part === 'number') return unboxed(numbers[next++]);
    const object: Shape = { ...(part as Shape) };
    for (const key in object) object[key] = build(object[key]);
    return object;
  };
  return build(shape) as object;
}
