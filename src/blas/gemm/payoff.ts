// Sharing a product that is shorter than a time slice pays only while another core is really free and its worker is
// awake. Other processes, V8's compiler, and a system that wakes the worker on the caller's own core all spoil that, for
// milliseconds or for hours. So shared products are timed against ones that ran alone, and sharing pauses when it loses.

/**
 * Pauses count the time of products, so that idle time brings no extra trials. They grow slowly, because a process's
 * first trials lose only until V8 has optimised the scheduler, which it does only if they run.
 */
const PAUSE_STEP_MS = 2;
const LONGEST_PAUSE_MS = 128;
/** What a trial of sharing may lose before it pauses, which covers waking a worker and filling its cache. */
const TRIAL_CREDIT_MS = 3;
/** Gains add to that credit, up to this, so that sharing that has paid rides out a bad spell. */
const MOST_CREDIT_MS = 16;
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
  #credit: number = TRIAL_CREDIT_MS;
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
    this.#credit = Math.min(MOST_CREDIT_MS, this.#credit + gain);
    if (this.#credit > 2 * TRIAL_CREDIT_MS) this.#pause = 0;
    if (this.#credit >= 0) return;
    this.#pause = Math.min(LONGEST_PAUSE_MS, this.#pause + PAUSE_STEP_MS);
    this.#pauseLeft = this.#pause;
    this.#credit = TRIAL_CREDIT_MS;
  }
}
