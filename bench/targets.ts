import { formatNumber } from '../src/cli/format.ts';
import { type Estimate, isEstimate, type Outcome } from '../src/cli/measure/estimate.ts';
import type { NamedPath } from './lineup.ts';

/** Undefined where nothing was measured. */
export type Figure = Outcome | undefined;

export interface Bound {
  relation: '≥' | '>' | '≤' | '<';
  value: number;
  unit: string;
}

export interface Verdict {
  /** The worst case, and which one that is if there are several. */
  value: number;
  where?: string;
  atLeast?: boolean;
  cases: number;
  /** The cases whose median misses the bound. */
  missed: string[];
  /** Whether each of those would meet it at its more favourable quartile. */
  withinSpread: boolean;
}

export interface Target {
  name: string;
  bound: Bound;
  /** By the name of each path that the target is about; null where a figure is missing. */
  verdicts: Record<string, Verdict | null>;
}

export function bound(relation: Bound['relation'], value: number, unit = '×'): Bound {
  return { relation, value, unit };
}

/** x / y. A time that was cut short can only be the numerator. */
export function ratio(x: Figure, y: Figure): Figure {
  if (!isEstimate(x) || !isEstimate(y) || y.atLeast) return undefined;
  return { ...x, median: x.median / y.median, low: x.low / y.high, high: x.high / y.low };
}

export function difference(x: Figure, y: Figure): Figure {
  if (!isEstimate(x) || !isEstimate(y)) return undefined;
  return { ...x, median: x.median - y.median, low: x.low - y.high, high: x.high - y.low };
}

export function scaled(x: Figure, factor: number): Figure {
  return isEstimate(x) ? { ...x, median: x.median * factor, low: x.low * factor, high: x.high * factor } : x;
}

/** The figures from least to greatest. One that is missing might have been either, so then there are none. */
export function ranked(figures: Figure[]): Estimate[] {
  return figures.every(isEstimate) ? figures.toSorted((x, y) => x.median - y.median) : [];
}

function meets({ relation, value }: Bound, figure: number): boolean {
  return { '≥': figure >= value, '>': figure > value, '≤': figure <= value, '<': figure < value }[relation];
}

function verdictOf(limit: Bound, cases: [string, Figure][]): Verdict | null {
  const wantsMore = limit.relation === '≥' || limit.relation === '>';
  const measured = cases.flatMap(([where, figure]) => (isEstimate(figure) ? { where, ...figure } : []));
  if (measured.length === 0 || measured.length < cases.length) return null;
  // A lower bound settles only that a figure is large enough.
  if (measured.some(({ atLeast, median }) => atLeast && !(wantsMore && meets(limit, median)))) return null;
  const worst = measured.reduce((x, y) => (y.median < x.median === wantsMore ? y : x));
  const missed = measured.filter(({ median }) => !meets(limit, median));
  return {
    value: worst.median,
    where: cases.length > 1 ? worst.where : undefined,
    atLeast: worst.atLeast,
    cases: cases.length,
    missed: missed.map(({ where }) => where),
    withinSpread: missed.every(({ low, high }) => meets(limit, wantsMore ? high : low)),
  };
}

/** A target that every one of `cases` must meet, on each of `paths`. */
export function targetOverCases(
  name: string,
  limit: Bound,
  paths: NamedPath[],
  cases: (path: NamedPath) => [string, Figure][],
): Target {
  const verdicts = Object.fromEntries(paths.map((path) => [path.name, verdictOf(limit, cases(path))]));
  return { name, bound: limit, verdicts };
}

export function target(name: string, limit: Bound, paths: NamedPath[], figure: (path: NamedPath) => Figure): Target {
  return targetOverCases(name, limit, paths, (path) => [[name, figure(path)]]);
}

export function describeVerdict(verdict: Verdict | null, { value: limit, unit }: Bound): string {
  if (!verdict) return 'not measured';
  const { value, where, atLeast, cases, missed, withinSpread } = verdict;
  // Rounding must not make a miss look like the bound itself.
  const digits = Number(formatNumber(value)) === limit ? value.toPrecision(4) : formatNumber(value);
  const figure = `${atLeast ? '> ' : ''}${digits}${unit}${where ? ` (${where})` : ''}`;
  if (missed.length === 0) return `${figure} met`;
  return `${figure} **not met**${cases > 1 ? ` in ${missed.length} of ${cases}` : ''}${withinSpread ? ' †' : ''}`;
}
