import { checkInteger, checkOptions } from '../support/checks.ts';
import { checkFinite } from './arguments.ts';
import { checkShape } from './create.ts';
import { buildView, type View } from './view.ts';

interface SeedOptions {
  /** Any safe integer. The same seed and shape give the same elements; without one, each call differs. */
  seed?: number;
}

export interface UniformOptions extends SeedOptions {
  /** The least value, 0 by default. */
  min?: number;
  /** The bound that values stay below, 1 by default. */
  max?: number;
}

export interface NormalOptions extends SeedOptions {
  /** 0 by default. */
  mean?: number;
  /** The standard deviation, 1 by default. */
  std?: number;
}

/** Outputs thrown away after seeding, which is enough for neighbouring seeds to diverge fully. */
const WARM_UP = 20;

/** Chris Doty-Humphrey's sfc32 generator, whose counter rules out short cycles. */
class Generator {
  readonly #state = new Int32Array(4);

  constructor(routine: string, seed: number = Math.floor(Math.random() * Number.MAX_SAFE_INTEGER)) {
    checkInteger(`${routine}: seed`, seed, Number.MIN_SAFE_INTEGER);
    this.#state.set([0, seed, Math.floor(seed / 2 ** 32), 1]);
    for (let i = 0; i < WARM_UP; i++) this.#word();
  }

  #word(): number {
    const state = this.#state;
    const word = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + word;
    return word;
  }

  /** A multiple of 2⁻⁵³ in [0, 1). */
  unit(): number {
    return ((this.#word() >>> 6) * 2 ** 27 + (this.#word() >>> 5)) * 2 ** -53;
  }
}

export function uniform(rows: number, cols: number, options?: UniformOptions): View {
  const routine = 'Matrix.random';
  checkShape(routine, rows, cols);
  checkOptions(`${routine}: options`, options, ['seed', 'min', 'max']);
  const { seed, min = 0, max = 1 } = options ?? {};
  checkFinite(routine, 'min', min);
  checkFinite(routine, 'max', max);
  if (max <= min) throw new RangeError(`${routine}: max must be greater than min; got min ${min} and max ${max}`);
  const generator = new Generator(routine, seed);
  return buildView(rows, cols, ({ data, offset }) => {
    for (let at = offset, end = offset + rows * cols; at < end; ) {
      // Weighting the ends cannot overflow as max − min can. A value that rounds out of range is drawn again.
      const unit = generator.unit();
      const value = min * (1 - unit) + max * unit;
      if (value >= min && value < max) data[at++] = value;
    }
  });
}

/** Marsaglia's polar method, which turns a point in the unit disc into two deviates. */
export function normal(rows: number, cols: number, options?: NormalOptions): View {
  const routine = 'Matrix.randomNormal';
  checkShape(routine, rows, cols);
  checkOptions(`${routine}: options`, options, ['seed', 'mean', 'std']);
  const { seed, mean = 0, std = 1 } = options ?? {};
  checkFinite(routine, 'mean', mean);
  checkFinite(routine, 'std', std, 0);
  const generator = new Generator(routine, seed);
  return buildView(rows, cols, ({ data, offset }) => {
    for (let at = offset, end = offset + rows * cols; at < end; ) {
      const x = 2 * generator.unit() - 1;
      const y = 2 * generator.unit() - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const stretch = Math.sqrt((-2 * Math.log(square)) / square);
      data[at++] = mean + std * (x * stretch);
      if (at < end) data[at++] = mean + std * (y * stretch);
    }
  });
}
