import { indexOf } from '../../heap/strided.ts';
import { checkFunction } from '../../support/checks.ts';
import { refuseResult } from '../create.ts';
import { hold } from '../storage.ts';
import { elementsOf, type Strided, type View } from '../view.ts';
import { type OutOptions, produce } from './apply.ts';

export type ElementFunction = (value: number, row: number, col: number) => number;

function mapHere(fn: ElementFunction, z: Strided, x: Strided): void {
  for (let i = 0; i < z.rows; i++) {
    for (let j = 0; j < z.cols; j++) {
      const value = fn(x.data[indexOf(x, i, j)], i, j);
      z.data[indexOf(z, i, j)] = typeof value === 'number' ? value : refuseResult('map', i, j, value);
    }
  }
}

export function map(view: View, fn: ElementFunction, options: OutOptions<unknown> | undefined): View {
  const a = elementsOf(view, 'map');
  checkFunction('map: fn', fn);
  return produce('map', a, a, options, (z, x) => {
    // fn may dispose either matrix.
    const letGo = hold([z.data, x.data]);
    try {
      mapHere(fn, z, x);
    } finally {
      letGo();
    }
  });
}
