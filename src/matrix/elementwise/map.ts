import { copyMatrix } from '../../blas/ops/copy-matrix.ts';
import { withTemporary } from '../../heap/scratch.ts';
import { indexOf, stridedMatrix } from '../../heap/strided.ts';
import { ELEMENTWISE } from '../../kernels/tuning/matrix.ts';
import { invokeAll } from '../../pool/blocking/functions.ts';
import { isTask, type Task } from '../../pool/tasks/task.ts';
import { checkFunction } from '../../support/checks.ts';
import { refuseResult } from '../create.ts';
import { hold } from '../storage.ts';
import { elementsOf, type Strided, type View } from '../view.ts';
import { type OutOptions, produce } from './apply.ts';
import { forEachPanel } from './evaluate.ts';

export type ElementFunction = (value: number, row: number, col: number) => number;

function mapHere(fn: ElementFunction, z: Strided, x: Strided): void {
  for (let i = 0; i < z.rows; i++) {
    for (let j = 0; j < z.cols; j++) {
      const value = fn(x.data[indexOf(x, i, j)], i, j);
      z.data[indexOf(z, i, j)] = typeof value === 'number' ? value : refuseResult('map', i, j, value);
    }
  }
}

/** Runs the task on a dense copy in the heap, which every thread can reach, a panel at a time. */
function mapOnPool(task: Task<number, unknown>, z: Strided, x: Strided): void {
  if (z.rows === 0 || z.cols === 0) return;
  withTemporary(Float64Array, Math.min(z.rows * z.cols, ELEMENTWISE.mapPanel), (space) => {
    forEachPanel(z, space.length, (panelOf, row, col) => {
      const { rows, cols } = panelOf(z);
      const values = space.subarray(0, rows * cols);
      copyMatrix(panelOf(x), stridedMatrix(values, rows, cols));
      const results = invokeAll(task, values);
      const bad = results.findIndex((result) => typeof result !== 'number');
      if (bad >= 0) refuseResult('map', row + Math.floor(bad / cols), col + (bad % cols), results[bad]);
      values.set(results as number[]);
      copyMatrix(stridedMatrix(values, rows, cols), panelOf(z));
    });
  });
}

export function map(view: View, fn: ElementFunction, options: OutOptions<unknown> | undefined): View {
  const a = elementsOf(view, 'map');
  checkFunction('map: fn', fn);
  return produce('map', a, a, options, (z, x) => {
    // fn may dispose either matrix.
    const letGo = hold([z.data, x.data]);
    try {
      if (isTask(fn)) mapOnPool(fn as Task<number, unknown>, z, x);
      else mapHere(fn, z, x);
    } finally {
      letGo();
    }
  });
}
