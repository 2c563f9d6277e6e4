import { rateOf, type Work } from '../../src/cli/measure/work.ts';
import type { Findings } from '../report.ts';
import type { Runs, Session } from '../session.ts';
import { type Bound, bound, type Figure, target } from '../targets.ts';
import { againstDgemm, figureTable, MIB } from './comparisons.ts';

/** Loops of products: one that never disposes, and the two that keep memory flat. */
export async function memory(session: Session): Promise<Findings> {
  const { lineup } = session;
  const [n, careless, careful] = session.choose([256, 20_000, 1000], [32, 200, 50]);
  const flat = ['matmul with out', 'matmul in scope'].map((routine): [Work, Bound] => [
    { routine, n },
    bound('≥', 0.95),
  ]);
  const speed = await againstDgemm(session, flat);
  lineup.stop();

  // Memory depends on the collector and not on the kernel, so each Node runs once, on its quickest path.
  const paths = lineup.paths.filter((path) => lineup.paths.findLast(({ node }) => node === path.node) === path);
  const loop = (style: string, count: number): Promise<Runs[]> => {
    const launches = paths.map((path) => lineup.program(path, 'product-loop', [style, n, count]));
    return session.fresh(`${count} products, ${style}`, launches, 1);
  };
  const undisposed = await loop('undisposed', careless);
  const tidy = { out: await loop('out', careful), scope: await loop('scope', careful) };
  const peaks = (loops: Runs[]): Figure[] => loops.map((runs) => runs(({ peak }) => peak / MIB));
  const name = `${careless} products of ${n}², never disposed`;
  const rates = undisposed.map((runs) => runs(({ ms }) => rateOf({ routine: 'dgemm', n }, ms).value));
  return {
    tables: [
      ...speed.tables,
      figureTable(paths, [
        [name, 'GFLOP/s', rates],
        [`${name}, peak`, 'MiB', peaks(undisposed)],
        [`${careful} products with out, peak`, 'MiB', peaks(tidy.out)],
        [`${careful} products in scope, peak`, 'MiB', peaks(tidy.scope)],
      ]),
    ],
    targets: [
      target(`${name}, peak`, bound('<', 1024, ' MiB'), paths, (path) => peaks(undisposed)[paths.indexOf(path)]),
      ...Object.entries(tidy).map(([style, loops]) =>
        target(`${style}: peak at the end / after a tenth`, bound('≤', 1.1), paths, (path) =>
          loops[paths.indexOf(path)](({ peak, early }) => peak / early),
        ),
      ),
      ...speed.targets,
    ],
  };
}
