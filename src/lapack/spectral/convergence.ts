/** In a matrix of norm near 1, an off-diagonal this small is dropped: a bulge made from it could underflow. */
export const NEGLIGIBLE: number = 2 ** -500;

/** QR needs about two sweeps for each eigenvalue. */
const SWEEPS_PER_VALUE = 60;

/** A function to call with the length of each sweep over a problem of order n. It throws rather than go on for ever. */
export function iterationBudget(problem: string, n: number): (length: number) => void {
  let left = SWEEPS_PER_VALUE * n * Math.max(n, 10);
  return (length) => {
    left -= length;
    if (left < 0) throw new Error(`the ${problem} iteration did not converge`);
  };
}
