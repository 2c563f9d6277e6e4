import { formatTable, type Table } from '../src/cli/format.ts';
import type { Chart } from './chart.ts';
import { describeVerdict, type Target } from './targets.ts';

/** What a suite hands back. */
export interface Findings {
  tables: Table[];
  targets: Target[];
  charts?: Chart[];
}

export interface Section extends Findings {
  suite: string;
  failures: string[];
  seconds: number;
}

export interface Report {
  isSmoke: boolean;
  /** Labelled facts about the machine, the runtimes and the peers. */
  setup: [string, string][];
  paths: string[];
  sections: Section[];
}

function targetTable(targets: Target[], allPaths: string[]): Table {
  const covered = allPaths.filter((path) => targets.some(({ verdicts }) => path in verdicts));
  const paths = covered.length > 0 ? covered : allPaths;
  const rows = targets.map(({ name, bound, verdicts }) => {
    const cells = paths.map((path) => (path in verdicts ? describeVerdict(verdicts[path], bound) : ''));
    if (Object.keys(verdicts).length === 0) cells[0] = 'not measured: no such path here';
    return [name, `${bound.relation} ${bound.value}${bound.unit}`, ...cells];
  });
  return [['target', 'bound', ...paths], ...rows];
}

export function describeSection({ tables, targets, failures }: Section, paths: string[]): string {
  return [
    ...tables.map((table) => formatTable(table, table[0][1] === 'unit' ? 2 : 1)),
    ...(targets.length > 0 ? [formatTable(targetTable(targets, paths), Number.POSITIVE_INFINITY)] : []),
    ...failures.map((failure) => `FAILED: ${failure.replaceAll(/\s+/g, ' ')}`),
  ].join('\n\n');
}

export function describeSetup({ setup }: Report): string {
  return formatTable([['part', 'in this run'], ...setup], 2);
}

/** How many targets were met, counting each path of each. */
export function describeTally({ sections }: Report): string {
  const verdicts = sections.flatMap(({ targets }) =>
    targets.flatMap(({ verdicts }) => (Object.keys(verdicts).length > 0 ? Object.values(verdicts) : [null])),
  );
  const met = verdicts.filter((verdict) => verdict?.missed.length === 0).length;
  const unmeasured = verdicts.filter((verdict) => verdict === null).length;
  const missed = verdicts.length - met - unmeasured;
  return `Targets, counting each path: ${met} met, ${missed} not met, ${unmeasured} not measured.`;
}

/** Replaces what stands between `<!-- name -->` and `<!-- /name -->` in the page, for the set-up and each suite run. */
export function rewritePage(page: string, report: Report): string {
  const parts = report.sections.map((section) => [section.suite, describeSection(section, report.paths)]);
  const isWhole = Array.from(page.matchAll(/<!-- \/(\w+) -->/g)).length === parts.length + 1;
  // A run of some suites knows only some peers, and would erase the versions of the others.
  if (isWhole) parts.push(['setup', describeSetup(report)]);
  return parts.reduce((text, [name, body]) => {
    const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
    const [start, end] = [text.indexOf(open), text.indexOf(close)];
    if (start < 0 || end < start) throw new Error(`the page lacks the markers ${open} and ${close}`);
    return `${text.slice(0, start)}${open}\n\n${body}\n\n${text.slice(end)}`;
  }, page);
}
