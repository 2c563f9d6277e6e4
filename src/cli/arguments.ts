import { type ParseArgsConfig, parseArgs } from 'node:util';

/** The command line is at fault, not the program. */
export class UsageError extends Error {}

export function parseCommandLine<const Config extends ParseArgsConfig>(
  config: Config,
): ReturnType<typeof parseArgs<Config>> {
  try {
    return parseArgs(config);
  } catch (error) {
    // What follows the first sentence is advice on positional arguments that start with a dash.
    throw new UsageError((error as Error).message.split('. ')[0]);
  }
}

export function integerOption(name: string, text: string, max: number = Number.MAX_SAFE_INTEGER): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= max) return Number(text);
  const range = max === Number.MAX_SAFE_INTEGER ? 'a positive integer' : `an integer from 1 to ${max}`;
  throw new UsageError(`--${name} must be ${range}; got ${JSON.stringify(text)}`);
}

/** The suites that were named, or all of them if none was. */
export function chooseSuites(named: string[], known: string[]): string[] {
  const unknown = named.find((name) => !known.includes(name));
  if (unknown === undefined) return known.filter((name) => named.length === 0 || named.includes(name));
  throw new UsageError(`there is no suite ${JSON.stringify(unknown)}; choose from ${known.join(', ')}`);
}

/** Runs a command, and turns what it throws into a message and an exit code: 2 for bad usage, otherwise 1. */
export async function runCommand(name: string, command: () => Promise<void>): Promise<void> {
  try {
    await command();
  } catch (error) {
    const isUsage = error instanceof UsageError;
    console.error(`${name}: ${(error as Error).message}${isUsage ? '\nAdd --help for the usage.' : ''}`);
    process.exitCode = isUsage ? 2 : 1;
  }
}
