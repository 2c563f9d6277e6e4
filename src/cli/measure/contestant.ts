// The measuring end of protocol.ts.
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Answer, Greeting, Request } from './protocol.ts';

export interface Launch {
  command: string;
  args: string[];
  /** Added to this process's environment; undefined removes a variable. */
  env?: Record<string, string | undefined>;
}

/** Nothing that is measured takes this long, unless it hangs. */
export const HANG_MS = 120_000;

/** The contestant was stopped, because it had not answered in time. */
export class Overtime extends Error {}

/** A library on a runtime and a thread count, in a process of its own: flags, heaps and compiled code stay apart. */
export class Contestant {
  readonly name: string;
  readonly #launch: Launch;
  #child: ChildProcessWithoutNullStreams | undefined;
  #greeting: Promise<Greeting> | undefined;
  #waiting: { resolve(line: string): void; reject(error: Error): void } | undefined;

  constructor(name: string, launch: Launch) {
    this.name = name;
    this.#launch = launch;
  }

  /** Starts the process, unless it is running. One that cannot start is absent. */
  greet(): Promise<Greeting> {
    this.#greeting ??= this.#start().catch((error: Error): Greeting => ({ absent: error.message }));
    return this.#greeting;
  }

  async ask(request: Request, limitMs: number = HANG_MS): Promise<number[]> {
    if (!this.#child) throw new Error('the process has ended');
    this.#child.stdin.write(`${JSON.stringify(request)}\n`);
    const answer = await this.#next<Answer>(limitMs);
    if ('error' in answer) throw new Error(answer.error);
    return answer.samples;
  }

  /** Ends the process. The next `greet` starts another. */
  stop(): void {
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
    this.#greeting = undefined;
  }

  #start(): Promise<Greeting> {
    const { command, args, env } = this.#launch;
    const child = spawn(command, args, { env: { ...process.env, ...env } });
    this.#child = child;
    let complaints = '';
    const fail = (message: string): void => {
      if (this.#child !== child) return;
      this.#child = undefined;
      this.#waiting?.reject(new Error(message));
    };
    child.stderr.on('data', (text) => {
      complaints = (complaints + text).slice(-500);
    });
    // A broken pipe means that the process has died, which 'close' reports with its reason.
    child.stdin.on('error', () => {});
    child.on('error', (error) => fail(`cannot run ${command}: ${error.message}`));
    child.on('close', (code, signal) => fail(`${command} ended with ${signal ?? `code ${code}`} ${complaints}`.trim()));
    createInterface({ input: child.stdout }).on('line', (line) => {
      // Libraries and runtimes print notices of their own.
      if (this.#child === child && line.startsWith('{"')) this.#waiting?.resolve(line);
    });
    return this.#next(HANG_MS);
  }

  async #next<Message>(limitMs: number): Promise<Message> {
    const timer = setTimeout(() => {
      this.stop();
      this.#waiting?.reject(new Overtime(`no answer in ${limitMs / 1000} s`));
    }, limitMs);
    try {
      const line = await new Promise<string>((resolve, reject) => {
        this.#waiting = { resolve, reject };
      });
      return JSON.parse(line);
    } finally {
      clearTimeout(timer);
    }
  }
}
