// Sharing a product that is shorter than a time slice pays only while another core is really free and its worker is
// awake. Other processes, V8's compiler, and a system that wakes the worker on the caller's own core all spoil that, for
// milliseconds or for hours. So shared products are timed against ones that ran alone, and sharing pauses when it loses.

/** Pauses count the time of products, so that idle time between them brings no extra trials. */
const SHORTEST_PAUSE_MS = 2;
const LONGEST_PAUSE_MS = 64;
/** Sharing may lose this much before it pauses, which covers waking a worker. */
const ALLOWANCE_MS = 1.5;
/** A shared product must beat this part of the time alone, since it leaves its result in another core's cache. */
const USEFUL_PART = 0.95;
/** One product runs alone after each stretch of sharing. Stretches start short, while V8 still speeds the kernel up. */
const FIRST_STRETCH_MS = 4;
const LONGEST_STRETCH_MS = 512;

/** Decides which short products to share. Times are in ms, and work in any unit. */
export class Payoff {
  #aloneMsPerWork = 0;
  #stretch: number = FIRST_STRETCH_MS;
  #sharedMs = 0;
  /** What sharing may still lose before it pauses, and what it has gained since it last did. */
  #allowance: number = ALLOWANCE_MS;
  #gain = 0;
  #pause = 0;
  #pauseLeft = 0;

  allowsSharing(): boolean {
    return this.#pauseLeft <= 0 && this.#sharedMs < this.#stretch;
  }

  ranAlone(work: number, ms: number): void {
    // An interruption only ever adds time, so a slower sample is believed a little at a time.
    this.#aloneMsPerWork = Math.min(ms / work, 1.25 * this.#aloneMsPerWork || ms / work);
    if (this.#sharedMs >= this.#stretch) this.#stretch = Math.min(LONGEST_STRETCH_MS, 2 * this.#stretch);
    this.#sharedMs = 0;
    this.#pauseLeft -= ms;
  }

  ranShared(work: number, ms: number): void {
    this.#sharedMs += ms;
    if (this.#aloneMsPerWork === 0) return;
    const gain = USEFUL_PART * work * this.#aloneMsPerWork - ms;
    this.#gain += gain;
    this.#allowance = Math.min(ALLOWANCE_MS, this.#allowance + gain);
    if (this.#allowance >= 0) return;
    this.#pause = this.#gain > 0 ? 0 : Math.min(LONGEST_PAUSE_MS, Math.max(SHORTEST_PAUSE_MS, 2 * this.#pause));
    this.#pauseLeft = this.#pause;
    this.#allowance = ALLOWANCE_MS;
    this.#gain = 0;
  }
}
