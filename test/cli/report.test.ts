import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { drawCharts } from '../../bench/chart.ts';
import { rewritePage } from '../../bench/report.ts';
import { bound, describeVerdict, ranked, ratio, targetOverCases } from '../../bench/targets.ts';
import { estimateOf } from '../../src/cli/measure/estimate.ts';
import { projectRoot, runNode } from '../support/script.ts';

const exactly = (value) => estimateOf([value]);

describe('a verdict', () => {
  const judge = (limit, ...figures) => {
    const cases = figures.map((figure, i) => [`case ${i}`, figure]);
    return describeVerdict(targetOverCases('', limit, [{ name: 'path' }], () => cases).verdicts.path, limit);
  };

  test('is that of the worst case', () => {
    expect(judge(bound('≥', 2), exactly(3), exactly(2.5))).toBe('2.50× (case 1) met');
    expect(judge(bound('≥', 2), exactly(1), exactly(3))).toBe('1.00× (case 0) **not met** in 1 of 2');
    expect(judge(bound('≤', 2), exactly(1), exactly(3))).toBe('3.00× (case 1) **not met** in 1 of 2');
  });

  test('goes by the median, and marks a miss within the spread', () => {
    expect(judge(bound('≥', 2), estimateOf([1, 1.5, 3]))).toBe('1.50× **not met** †');
    expect(judge(bound('≥', 2), exactly(1.999))).toBe('1.999× **not met**');
    expect(judge(bound('>', 2), exactly(2))).toContain('not met');
  });

  test('is withheld when a peer is absent', () => {
    const fastest = ranked([exactly(100), { absent: 'not installed' }])[0];
    expect(judge(bound('≥', 2), exactly(3), ratio(fastest, exactly(1)))).toBe('not measured');
  });

  test('takes from a stopped peer only what a lower bound proves', () => {
    const stopped = { ...exactly(6), atLeast: true };
    expect(judge(bound('≥', 2), ratio(stopped, exactly(2)))).toBe('> 3.00× met');
    expect(judge(bound('≥', 5), ratio(stopped, exactly(2)))).toBe('not measured');
    expect(judge(bound('≤', 5), ratio(exactly(2), stopped))).toBe('not measured');
  });
});

describe('the performance page', () => {
  const section = (suite) => ({ suite, tables: [[['heading'], ['new $& figure']]], targets: [], failures: [] });
  const report = (...suites) => ({ setup: [['machine', 'abacus']], paths: ['p'], sections: suites.map(section) });
  const page = ['setup', 'a', 'b'].map((name) => `prose\n<!-- ${name} -->\nold ${name}\n<!-- /${name} -->\n`).join('');

  test('a run of some suites rewrites only theirs', () => {
    const rewritten = rewritePage(page, report('a'));
    expect(rewritten.match(/old \w+|new \$& figure|prose/g)).toEqual([
      ...['prose', 'old setup', 'prose', 'new $& figure', 'prose', 'old b'],
    ]);
    expect(rewritePage(rewritten, report('a'))).toBe(rewritten);
  });

  test('a whole run rewrites the set-up too, and a suite with no place is an error', () => {
    expect(rewritePage(page, report('a', 'b'))).toContain('abacus');
    expect(() => rewritePage(page, report('c'))).toThrow('lacks the markers <!-- c -->');
  });

  test('has a place for every suite', async () => {
    const { stdout } = await runNode(['--import', 'tsx', 'bench/main.ts', '--help']);
    const places = readFileSync(`${projectRoot}/docs/performance.md`, 'utf8').match(/(?<=<!-- \/)\w+/g);
    expect(places).toEqual(['setup', .../Suites: (.*)\. By/.exec(stdout)[1].split(', ')]);
  });
});

test('the chart is logarithmic in size and linear in rate, and leaves out an absent peer', () => {
  const points = [16, 64, 256].map((n, i) => ({ n, rate: 30 * i }));
  const series = [
    { name: 'a & b', kind: 'ours', points },
    { name: 'missing', kind: 'npm', points: [] },
  ];
  const svg = drawCharts([{ title: 'dgemm', series }]);
  const [first, middle, last] = Array.from(svg.matchAll(/cx="([\d.]+)" cy="([\d.]+)"/g), (dot) =>
    dot.slice(1).map(Number),
  );
  expect(middle).toEqual([(first[0] + last[0]) / 2, (first[1] + last[1]) / 2]);
  expect(last[1]).toBeLessThan(first[1]);
  expect(svg).toContain('a &amp; b');
  expect(svg).not.toMatch(/missing|undefined|NaN/);
});
