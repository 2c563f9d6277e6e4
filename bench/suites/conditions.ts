// Products away from the best case: in a process that has just started or is mostly idle, and on a machine that is busy.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { countOf } from '../../src/cli/format.ts';
import { builtFile } from '../build.ts';
import type { Findings } from '../report.ts';
import { entriesOf, type Runs, type Session } from '../session.ts';
import { bound, difference, type Figure, ratio, target } from '../targets.ts';
import { figureTable, threadTable } from './comparisons.ts';

export async function cold(session: Session): Promise<Findings> {
  const { lineup } = session;
  const { paths } = lineup;
  const n = session.choose(2048, 128);
  const scripts = paths.flatMap((path) => ['empty', 'cold-start'].map((name) => lineup.program(path, name)));
  const walls = (await session.fresh('import and a 4×4 product', scripts, 15)).map((runs) => runs(({ wall }) => wall));
  const [empty, started] = [0, 1].map((parity) => walls.filter((_, i) => i % 2 === parity));
  const programs = paths.map((path) => lineup.program(path, 'first-product', [n]));
  const products = await session.fresh(`first ${n}² product`, programs, 3);
  const wrapping = paths.map((path) => lineup.program(path, 'first-product', [n, 'ordinary']));
  const ordinary = await session.fresh(`first ${n}² product of ordinary arrays`, wrapping, 3);
  const [mid, seconds] = session.choose([256, 5], [16, 1]);
  const loops = paths.map((path) => lineup.program(path, 'warming-up', [mid, seconds]));
  const warming = await session.fresh(`a loop of ${mid}² products`, loops, 1);
  const ofProducts = (figure: Parameters<Runs>[0]): Figure[] => products.map((runs) => runs(figure));
  return {
    tables: [
      figureTable(paths, [
        ['an empty script', 'ms', empty],
        ['import, a 4×4 product, exit', 'ms', started],
        [`first ${n}² product`, 'ms', ofProducts(({ first }) => first)],
        [`first ${n}² product, ordinary arrays`, 'ms', ordinary.map((runs) => runs(({ first }) => first))],
        [`later ${n}² products`, 'ms', ofProducts(({ warm }) => warm)],
        [`a loop of ${mid}² products, second 1`, 'GFLOP/s', warming.map((runs) => runs(({ first }) => first))],
        [`a loop of ${mid}² products, second ${seconds}`, 'GFLOP/s', warming.map((runs) => runs(({ last }) => last))],
      ]),
    ],
    targets: [
      target('4×4 script − empty script', bound('≤', 25, ' ms'), paths, (path) =>
        difference(started[paths.indexOf(path)], empty[paths.indexOf(path)]),
      ),
      target('time of the first product / later ones', bound('≤', 1.5), paths, (path) =>
        products[paths.indexOf(path)](({ first, warm }) => first / warm),
      ),
    ],
  };
}

export async function bursts(session: Session): Promise<Findings> {
  const { lineup } = session;
  const { paths } = lineup;
  const [n, count] = session.choose([200, 30], [16, 1]);
  const counts = [1, lineup.threads];
  const launches = counts.flatMap((threads) =>
    paths.map((path) => lineup.program(path, 'bursts', [n, count], threads)),
  );
  const rates = (await session.fresh(`bursts of ${n}² products`, launches, 3)).map((runs) => runs(({ rate }) => rate));
  const [single, all] = [rates.slice(0, paths.length), rates.slice(paths.length)];
  const rowOf = (threads: number): string => `bursts of dgemm ${n}, ${countOf(threads, 'thread')}`;
  return {
    tables: [
      figureTable(paths, [
        [rowOf(1), 'GFLOP/s', single],
        [rowOf(lineup.threads), 'GFLOP/s', all],
      ]),
    ],
    targets: [
      target(`${rowOf(lineup.threads)} / one`, bound('≥', 1), paths, (path) =>
        ratio(all[paths.indexOf(path)], single[paths.indexOf(path)]),
      ),
    ],
  };
}

export async function busy(session: Session): Promise<Findings> {
  const { lineup } = session;
  const work = { routine: 'dgemm', n: session.choose(1024, 128) };
  // Spare cores are kept busy too, or the scheduler would move our threads there.
  const spinners = Array.from({ length: Math.max(1, availableParallelism() - lineup.threads + 1) }, () =>
    spawn(process.execPath, [builtFile('programs', 'spin')], { stdio: ['ignore', 'pipe', 'inherit'] }),
  );
  try {
    await Promise.all(spinners.map(({ stdout }) => once(stdout, 'readable')));
    const contestants = lineup.paths.flatMap((path) => [lineup.ours(path, 1), lineup.ours(path)]);
    await session.heat(entriesOf(contestants, [work]), { rounds: 7 });
  } finally {
    for (const spinner of spinners) spinner.kill();
  }
  const name = `time on ${countOf(lineup.threads, 'thread')} / one`;
  return {
    tables: [threadTable(session, work, lineup.paths)],
    targets: [
      target(name, bound('≤', 1.1), lineup.paths, (path) =>
        ratio(session.time(lineup.ours(path), work), session.time(lineup.ours(path, 1), work)),
      ),
    ],
  };
}
