// Taken at import, so that a test framework's fake timers cannot stop the scheduler's clock.
const { hrtime } = process;

/** Milliseconds on a monotonic clock that all threads share. */
export function now(): number {
  const time = hrtime();
  return time[0] * 1e3 + time[1] / 1e6;
}
