import { afterEach, describe, expect, test } from 'vitest';
import { Contestant } from '../../src/cli/measure/contestant.ts';
import { estimateOf } from '../../src/cli/measure/estimate.ts';
import { runHeat } from '../../src/cli/measure/heat.ts';
import { forkblasEntrant } from '../../src/cli/measure/trials.ts';
import { nameOf, rateOf } from '../../src/cli/measure/work.ts';

describe('the checks', () => {
  const { trials } = forkblasEntrant();
  const works = [
    { routine: 'dgemm', n: 33 },
    { routine: 'dgemm', m: 5, n: 7, k: 300, columnMajor: true, transA: true, ordinary: true },
    { routine: 'dgemm', m: 9, n: 4, k: 6, transB: true },
    { routine: 'sgemm', n: 33 },
    { routine: 'dgemv', n: 40 },
    { routine: 'dgemv', n: 40, transA: true },
    { routine: 'ddot', n: 1000 },
    { routine: 'sum', n: 1000 },
    { routine: 'fib', n: 10 },
  ];

  test.each(works.map((work) => [nameOf(work), work]))('%s passes, and fails with one element off', (_, work) => {
    const trial = trials[work.routine](work);
    const result = trial.run();
    trial.check(result);
    for (const error of [work.routine === 'sgemm' ? 0.01 : 1e-9, Number.NaN, Number.POSITIVE_INFINITY]) {
      const wrong = typeof result === 'number' ? result + error : result.with(-1, result.at(-1) + error);
      expect(() => trial.check(wrong)).toThrow('wrong result');
    }
    trial.release?.();
  });
});

test('an estimate has the median and the quartiles', () => {
  expect(estimateOf([100, 3, 1, 20, 2])).toEqual({ median: 3, low: 2, high: 20, samples: 5 });
  expect(estimateOf([2, 6])).toEqual({ median: 4, low: 3, high: 5, samples: 2 });
});

test('rates count the usual operations and bytes', () => {
  expect(rateOf({ routine: 'dgemm', n: 1000 }, 100)).toEqual({ value: 20, unit: 'GFLOP/s' });
  expect(rateOf({ routine: 'dgemm', m: 1000, n: 100, k: 10 }, 1).value).toBe(2);
  expect(rateOf({ routine: 'dtrsm', n: 1000 }, 100).value).toBe(10);
  expect(rateOf({ routine: 'ddot', n: 1e6 }, 1)).toEqual({ value: 16, unit: 'GB/s' });
});

describe('a heat', () => {
  const pace = { rounds: 3, turnMs: 1, warmMs: 1, patienceMs: 1000 };
  const started = [];
  afterEach(() => started.splice(0).map((contestant) => contestant.stop()));

  /** Each sample is the count of requests so far, and the routine says how to misbehave. */
  function mock(command = process.execPath) {
    const source = `let count = 0;
      console.log('a notice\\n{"version":"1"}');
      require('readline').createInterface({ input: process.stdin }).on('line', (line) => {
        const routine = JSON.parse(line).work?.routine;
        if (routine === 'die') process.exit(3);
        if (routine === 'hang') return;
        console.log(JSON.stringify(routine === 'wrong' ? { error: 'wrong result' } : { samples: [routine === 'slow' ? 2000 : ++count] }));
      });`;
    started.push(new Contestant('mock', { command, args: ['-e', source] }));
    return started.at(-1);
  }
  const entry = (contestant, routine, limitMs) => ({ contestant, work: { routine, n: 1 }, limitMs });

  test('checks every entry first, and then times them in turns', async () => {
    const contestant = mock();
    // Requests 1 and 2 prepare; the first entry is timed by 3, 5 and 7, and the second by 4, 6 and 8.
    expect(await runHeat([entry(contestant, 'a'), entry(contestant, 'b')], pace)).toEqual([
      estimateOf([3, 5, 7]),
      estimateOf([4, 6, 8]),
    ]);
  });

  test('reports each way of dropping out, and goes on', async () => {
    const [steady, dying, hanging] = [mock(), mock(), mock()];
    const entries = [entry(steady, 'wrong'), entry(steady, 'slow'), entry(dying, 'die'), entry(hanging, 'hang', 5)];
    expect(await runHeat([...entries, entry(mock('./no-such-program'), 'a')], pace)).toEqual([
      { failed: 'wrong result' },
      estimateOf([2000]),
      { failed: expect.stringContaining('ended with code 3') },
      { ...estimateOf([5]), atLeast: true },
      { absent: expect.stringContaining('cannot run ./no-such-program') },
    ]);
    const afresh = estimateOf([2, 3, 4]);
    expect(await runHeat([entry(dying, 'a'), entry(hanging, 'a')], pace)).toEqual([afresh, afresh]);
  });
});
