// When other processes hold the spare cores, our threads take turns on one, and sharing a product that is shorter than
// a time slice only adds waits. That shows as a process that gets no more than one core's time while it shares.

/** Long enough for the system's CPU clock, which may advance only every few milliseconds. */
const WINDOW_MS = 20;
const LONGEST_PAUSE_MS = 320;
/** Sharing pays once the process gets this much of a second core. */
const USEFUL_SHARE = 0.25;

function processCpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Tells when to stop sharing short products. Pauses double while the machine stays crowded. Times are in ms. */
export class Crowding {
  readonly #cpuTime: () => number;
  #windowStart = Number.NEGATIVE_INFINITY;
  #cpuAtStart = 0;
  #shared = 0;
  #pause = 0;
  #resumeAt = 0;

  constructor(cpuTime: () => number = processCpuMs) {
    this.#cpuTime = cpuTime;
  }

  /** Whether a short product that starts at `time` should be shared. If it is, `record` its duration. */
  allowsSharing(time: number): boolean {
    if (time < this.#resumeAt) return false;
    const elapsed = time - this.#windowStart;
    if (elapsed < WINDOW_MS) return true;
    const cpu = this.#cpuTime();
    // A window spent mostly on other things says nothing.
    const isCrowded = this.#shared > elapsed / 2 && cpu - this.#cpuAtStart - elapsed < USEFUL_SHARE * this.#shared;
    if (isCrowded) this.#pause = Math.min(LONGEST_PAUSE_MS, Math.max(WINDOW_MS, 2 * this.#pause));
    else if (this.#shared > 0) this.#pause = 0;
    this.#resumeAt = isCrowded ? time + this.#pause : 0;
    this.#windowStart = time;
    this.#cpuAtStart = cpu;
    this.#shared = 0;
    return !isCrowded;
  }

  record(duration: number): void {
    this.#shared += duration;
  }
}
