// The level 1 routines that write: one kernel, which short vectors in the heap reach directly.
import { inHeap } from '../../heap/arrays.ts';
import { addressOf, type StridedVector } from '../../heap/strided.ts';
import { kernelModule } from '../../kernels/load.ts';
import { VECTOR_TUNING } from '../../kernels/tuning/vector.ts';
import { pieceJob } from '../../sweep/piece-job.ts';

/** assembly/level1.ts has the same numbers. */
export const Update = { axpy: 0, scale: 1, copy: 2, swap: 3, transform: 4 } as const;

interface Level1Kernels {
  update(
    kind: number,
    single: boolean,
    n: number,
    x: number,
    stepX: number,
    y: number,
    stepY: number,
    p: number,
    q: number,
    r: number,
    s: number,
  ): void;
}

const kernels = kernelModule<Level1Kernels>('level1');

const updateJob = pieceJob<Record<'kind' | 'p' | 'q' | 'r' | 's', number>>(
  'update',
  (piece, _index, { kind, p, q, r, s }) => {
    kernels().update(kind, piece.single, piece.length, piece.x, piece.stepX, piece.y, piece.stepY, p, q, r, s);
  },
);

/** By kind: y ← px + y; y ← py; y ← x; x ↔ y; or (x, y) ← (px + qy, rx + sy). The vectors have one type. */
export function update(kind: number, x: StridedVector, y: StridedVector, p = 0, q = 0, r = 0, s = 0): void {
  if (y.length <= VECTOR_TUNING.piece && inHeap(y.data) && (x.data === y.data || inHeap(x.data))) {
    const size = y.data.BYTES_PER_ELEMENT;
    kernels().update(
      kind,
      size === 4,
      y.length,
      addressOf(x),
      x.stride * size,
      addressOf(y),
      y.stride * size,
      p,
      q,
      r,
      s,
    );
    return;
  }
  const access = {
    readsX: kind !== Update.scale,
    readsY: kind !== Update.copy,
    writesX: kind >= Update.swap,
    writesY: true,
  };
  updateJob(x, y, access, { kind, p, q, r, s });
}
