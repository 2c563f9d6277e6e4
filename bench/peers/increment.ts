/** The trivial task, for the workers of piscina and tinypool. */
export default function increment(x: number): number {
  return x + 1;
}
