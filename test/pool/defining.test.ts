import { hostname } from 'node:os';
import * as library from 'forkblas';
import { fork, fork as spawn, task } from 'forkblas';
import { describe, expect, test } from 'vitest';
import { runScript } from '../support/script.ts';
import { twice } from './fixtures/imported-by-task.js';
import { host, sleep } from './fixtures/tasks.js';
import { scaled } from './fixtures/typed.ts';
import { rejectionOf, usePools } from './support.ts';

const poolOf = usePools();

describe.each(['invoke', 'submit'])('%s', (call) => {
  const run = async (...args) => poolOf(2)[call](...args);

  test("a self-contained task may use its own name, globals and the library's exports", async () => {
    const arrow = task((n) => (n < 2 ? n : spawn(arrow, n - 1).join() + arrow(Math.abs(n - 2))));
    const named = task(function inner(n) {
      return n === 0 ? 0 : 1 + library.invokeAll(inner, [n - 1])[0];
    });
    const { method } = {
      method: task(
        {
          half(n) {
            return n / 2;
          },
        }.half,
      ),
    };
    expect([await run(arrow, 15), await run(named, 20), await run(method, 3)]).toEqual([610, 20, 1.5]);
    expect(arrow(10)).toBe(55);
  });

  test('a captured variable fails by name, even if the library or the runtime has one like it', async () => {
    const [factor, alloc, btoa] = [3, () => 1, () => 2];
    const captures = { factor: () => factor, alloc: () => alloc(1), btoa: () => btoa('a'), sleep: () => sleep(1) };
    for (const [name, fn] of Object.entries({ ...captures, factor: () => typeof factor })) {
      const error = await rejectionOf(run(task(fn)));
      expect(error).toBeInstanceOf(ReferenceError);
      expect(error.message).toMatch(new RegExp(`uses "${name}" from outside itself.*module: import.meta.url`));
    }
  });

  test('a module task may import anything, in JavaScript or TypeScript', async () => {
    expect(await run(host)).toBe(hostname());
    expect(await run(scaled, 10)).toBe(550);
  });

  test('a task in the entry script is refused, with the reason', async () => {
    const inTestFile = task(() => 1, { module: import.meta.url });
    await expect(run(inTestFile)).rejects.toThrow(/would run the entry script .*defining.test.ts again/);
  });

  test('a bound function is refused', async () => {
    await expect(run(task(Math.abs.bind(null)), 1)).rejects.toThrow(/bound or built in/);
  });
});

test('a captured variable fails in a fork that nobody could steal', () => {
  const secret = 1;
  const outer = task(function outer(depth) {
    return depth === 0 ? secret : fork(outer, depth - 1).join();
  });
  expect(() => poolOf(1).invoke(outer, 3)).toThrow(/task outer uses "secret"/);
});

test('a task that its module does not define while loading is refused by workers', async () => {
  const late = task(function late() {}, { module: new URL('fixtures/tasks.js', import.meta.url) });
  await expect(poolOf(2).submit(late)).rejects.toThrow(/could not load task late .* at its top level/);
});

test('a module task runs on a worker where another task has already imported its module', async () => {
  const url = new URL('fixtures/imported-by-task.js', import.meta.url).href;
  // Built from text, because vitest would rewrite the import.
  const importer = task(new Function('url', 'return import(url).then(({ twice }) => twice(1))'));
  expect(await poolOf(1).submit(importer, url)).toBe(2);
  expect(await poolOf(1).submit(twice, 4)).toBe(8);
});

test("a factory's task is never mistaken for another that a worker got from the same factory", async () => {
  const { stdout } = await runScript(`
    import { ForkJoinPool } from 'forkblas';
    import { multiplier, triple } from './test/pool/fixtures/factory.js';
    const double = multiplier(2);
    const { ping, tenfold } = await import('./test/pool/fixtures/factory-user.js');
    const pool = new ForkJoinPool({ threads: 1 });
    await pool.submit(ping);
    for (const made of [triple, tenfold, double]) console.log(await pool.submit(made, 1).catch((error) => error.message));`);
  expect(stdout).toMatch(/^3\n10\n.*did not define it while loading/);
});
