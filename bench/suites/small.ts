import { countOf } from '../../src/cli/format.ts';
import { isEstimate } from '../../src/cli/measure/estimate.ts';
import type { Findings } from '../report.ts';
import { entriesOf, type Session } from '../session.ts';
import { bound, targetOverCases } from '../targets.ts';
import { lead, speedUp } from './comparisons.ts';
import { npmPeers, ordinary } from './gemm.ts';

/** For each path. Below that size the thread count changes nothing that runs, so a comparison would show only noise. */
async function firstParallelSizes(session: Session): Promise<number[]> {
  const { lineup } = session;
  const launches = lineup.paths.map((path) => lineup.program(path, 'first-parallel-size'));
  const sizes = (await session.fresh('where the pool comes in', launches, 1)).map((runs) => runs(({ n }) => n));
  return sizes.map((size) => (isEstimate(size) ? size.median : 2));
}

/** dgemm at every size from 2 to 256, on ordinary arrays. */
export async function small(session: Session): Promise<Findings> {
  const { lineup } = session;
  const every = Array.from({ length: 255 }, (_, i) => i + 2);
  const works = session.choose(every, [2, 3, 4, 256]).map(ordinary);
  const parallelFrom = await firstParallelSizes(session);
  const parallel = works.filter(({ n }) => n >= Math.min(...parallelFrom));
  const peers = npmPeers(session, works[0]);
  const [ours, single] = [lineup.allOurs(), lineup.allOurs(1)];

  await session.warmScheduler();
  // The turns below are too short to optimise in, so everyone's code for large and small sizes is run in first.
  for (const n of session.choose([200, 20, 3], [])) {
    await session.heat(
      entriesOf([...ours, ...single, ...peers], [ordinary(n)]),
      { rounds: 1, turnMs: 1 },
      'warming up',
    );
  }
  for (const work of works) {
    const isParallel = parallel.includes(work);
    // A turn must outlast the workers' waking. Short turns are many, so that one disturbance cannot decide a size.
    const [rounds, turnMs] = isParallel ? [3, 15] : [5, 2];
    const contestants = [...ours, ...(isParallel ? single : []), ...peers];
    await session.heat(entriesOf(contestants, [work]), { rounds, turnMs, warmMs: 0, patienceMs: 2 * rounds * turnMs });
  }

  const shown = works.filter(({ n }) => n === 3 || Number.isInteger(Math.log2(n)));
  const speedUpName = `every n that may be shared, ${countOf(lineup.threads, 'thread')} / one`;
  return {
    tables: [
      session.table(shown, [...ours, ...peers]),
      session.table(
        shown.filter((work) => parallel.includes(work)),
        single,
      ),
    ],
    targets: [
      targetOverCases('every n from 2 to 256, forkblas / fastest npm peer', bound('>', 1), lineup.paths, (path) =>
        works.map((work) => [`n = ${work.n}`, lead(session, lineup.ours(path), peers, work)]),
      ),
      targetOverCases(speedUpName, bound('≥', 1), lineup.paths, (path) =>
        works
          .filter(({ n }) => n >= parallelFrom[lineup.paths.indexOf(path)])
          .map((work) => [`n = ${work.n}`, speedUp(session, path, work)]),
      ),
    ],
  };
}
