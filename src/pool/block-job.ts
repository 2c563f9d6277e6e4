import { runLoop } from './blocking/call.ts';
import { Items, NO_RESULTS } from './blocking/loop.ts';
import { flatten, inflate, shapeOf } from './blocking/shape.ts';
import { commonEngine, currentScheduler, isInsidePool } from './common.ts';
import { isNoWorkers } from './errors.ts';
import { running } from './job.ts';
import { MAX_JOB_ARGUMENTS } from './shared/scope-node.ts';
import { submitAll } from './submitted/calls.ts';
import { Definition, type Recipe } from './tasks/definition.ts';
import { registerLibraryJob } from './tasks/registry.ts';
import { configuredThreads } from './thread-count.ts';

/** Numbers and booleans, nested in objects. Every call of one job must pass the same keys. */
export type JobArguments<Args> = { readonly [Key in keyof Args]: number | boolean | JobArguments<Args[Key]> };

/** A numbered set of independent blocks of the library's own work, which the pool splits recursively. */
export interface BlockJob<Args> {
  /**
   * Runs blocks 0 to count − 1 and returns when all have ended. This thread first calls `meanwhile`, while others start
   * on the blocks. Without it, a single block never touches the pool.
   */
  run(count: number, args: Args, meanwhile?: () => void): void;
  /** As `run`, on workers alone, so that the event loop stays free. Inside a task, or with no workers, it is `run`. */
  runAsync(count: number, args: Args): Promise<void>;
}

/** What the pool runs: one block, or, as a submitted root, the count of blocks followed by the flattened arguments. */
type Input<Args> = { index: number; args: Args } | number[];

class PoolBlockJob<Args extends object> implements BlockJob<Args> {
  readonly #name: string;
  readonly #runBlock: (index: number, args: Args) => void;
  #definition: Definition | undefined;

  constructor(name: string, runBlock: (index: number, args: Args) => void) {
    this.#name = name;
    this.#runBlock = runBlock;
    registerLibraryJob(name, (recipe) => this.#define(recipe));
  }

  run(count: number, args: Args, meanwhile?: () => void): void {
    if (count === 1 && !meanwhile) this.#runBlock(0, args);
    else this.#spread(count, args, meanwhile);
  }

  async runAsync(count: number, args: Args): Promise<void> {
    if (count <= 0 || isInsidePool()) return this.run(count, args);
    const definition = this.#definitionFor(args);
    const input = [count];
    flatten(definition.shape, args, input, 1);
    try {
      await submitAll({ dispatcher: commonEngine().dispatcher(), definition, inputs: [input], options: {} });
    } catch (error) {
      if (!isNoWorkers(error)) throw error;
      this.run(count, args);
    }
  }

  #spread(count: number, args: Args, meanwhile: (() => void) | undefined): void {
    // Inside a task even one thread goes through the scheduler, which checks for cancellation between blocks.
    if (count <= 0 || (running.scheduler === null && configuredThreads() === 1)) {
      meanwhile?.();
      for (let index = 0; index < count; index++) this.#runBlock(index, args);
      return;
    }
    const definition = this.#definitionFor(args);
    runLoop(currentScheduler(), { definition, kind: Items.blocks | NO_RESULTS, count, data: args, meanwhile });
  }

  #definitionFor(args: Args): Definition {
    if (this.#definition) return this.#definition;
    const shape = shapeOf(args);
    if (flatten(shape, args, [], 0) > MAX_JOB_ARGUMENTS) {
      throw new RangeError(`job ${this.#name} has more than ${MAX_JOB_ARGUMENTS} numbers in its arguments`);
    }
    this.#definition = this.#define({ kind: 'library', name: this.#name, shape });
    return this.#definition;
  }

  #define(recipe: Recipe): Definition {
    const definition: Definition = new Definition(recipe, (input: Input<Args>) => {
      if (Array.isArray(input)) this.run(input[0], inflate(definition.shape, input, 1) as Args);
      else this.#runBlock(input.index, input.args);
    });
    return definition;
  }
}

/** Defines a job under a unique name, at the top level of a module that src/worker.ts loads. */
export function blockJob<Args extends JobArguments<Args>>(
  name: string,
  runBlock: (index: number, args: Args) => void,
): BlockJob<Args> {
  return new PoolBlockJob(name, runBlock);
}
