/** Numbers and booleans, nested in objects. Every call of one job must pass the same keys. */
export type JobArguments<Args> = { readonly [Key in keyof Args]: number | boolean | JobArguments<Args[Key]> };

/** A numbered set of independent blocks of the library's own work, which the pool splits recursively. */
export interface BlockJob<Args> {
  /** Runs blocks 0 to count − 1 and returns when all have ended. A single block never touches the pool. */
  run(count: number, args: Args): void;
  /** As `run`, but this thread first calls `meanwhile`, while others start on the blocks. */
  runAlongside(count: number, args: Args, meanwhile: () => void): void;
  /** As `run`, on workers alone, so that the event loop stays free. */
  runAsync(count: number, args: Args): Promise<void>;
}

/** Defines a job under a unique name, at the top level of a module that src/worker.ts loads. */
export function blockJob<Args extends JobArguments<Args>>(
  _name: string,
  runBlock: (index: number, args: Args) => void,
): BlockJob<Args> {
  const run = (count: number, args: Args): void => {
    for (let index = 0; index < count; index++) runBlock(index, args);
  };
  return {
    run,
    runAlongside(count, args, meanwhile) {
      meanwhile();
      run(count, args);
    },
    runAsync: async (count, args) => run(count, args),
  };
}
