import type { Findings } from '../report.ts';
import { entriesOf, type Session } from '../session.ts';

/**
 * OpenBLAS as it is, and held to the vector widths that V8 emits. This tells what the instruction set costs from what
 * the kernels do. It has no targets: those are set against OpenBLAS at its best.
 */
export async function widths(session: Session): Promise<Findings> {
  const { lineup } = session;
  const { numpy, numpyAvx2, numpySse } = lineup.peers;
  const n = session.choose(2048, 128);
  const works = [
    { routine: 'dgemm', n },
    { routine: 'sgemm', n },
    { routine: 'dgemv', n: 2 * n },
    { routine: 'dgemv', n: 2 * n, transA: true },
  ];
  const contestants = [...lineup.allOurs(), numpySse, numpyAvx2, numpy];
  for (const work of works) await session.heat(entriesOf(contestants, [work]));
  return { tables: [session.table(works, contestants)], targets: [] };
}
