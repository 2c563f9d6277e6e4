/** The size of the fewest equal parts of at most `most` that make up `length`, rounded up to a multiple of `unit`. */
export function evenPart(length: number, most: number, unit = 1): number {
  return Math.ceil(length / Math.ceil(length / most) / unit) * unit;
}
