// How a factorization crosses to another thread: its matrices go as any do, and it is put together again on arrival.
import type { ByReference } from '../../pool/transfer/by-reference.ts';
import { Matrix } from '../matrix.ts';
import { withSolve } from './cholesky.ts';
import { LU, type LUParts, partsOfLU } from './lu.ts';
import { type PivotedQR, QR } from './qr.ts';

type Pivoting = Pick<PivotedQR, 'permutation' | 'rank'>;

function convertParts<From, To>({ packed, solver }: LUParts<From>, convert: (matrix: From) => To): LUParts<To> {
  return {
    packed: { ...packed, matrix: convert(packed.matrix) },
    solver: solver && {
      scaling: solver.scaling,
      matrix: convert(solver.matrix),
      original: solver.original === undefined ? undefined : convert(solver.original),
    },
  };
}

/** The kinds for Cholesky, LU and QR, given the kind for a Matrix. */
export function factorizationKinds<Sent>(matrix: ByReference<Matrix, Sent>): ByReference<unknown, unknown>[] {
  const cholesky: ByReference<Matrix, Sent> = {
    name: 'cholesky',
    matches: (value) => value instanceof Matrix && Object.hasOwn(value, 'solve'),
    describe: matrix.describe,
    revive: (sent) => withSolve(matrix.revive(sent)),
  };
  const lu: ByReference<LU, LUParts<Sent>> = {
    name: 'lu',
    matches: (value) => value instanceof LU,
    describe: (factors, transfer) => convertParts(partsOfLU(factors), (part) => matrix.describe(part, transfer)),
    revive: (sent) => new LU(convertParts(sent, matrix.revive)),
  };
  const qr: ByReference<QR & Partial<Pivoting>, [q: Sent, r: Sent, pivoting: Partial<Pivoting>]> = {
    name: 'qr',
    matches: (value) => value instanceof QR,
    describe: ({ q, r, permutation, rank }, transfer) => [
      matrix.describe(q, transfer),
      matrix.describe(r, transfer),
      permutation ? { permutation, rank } : {},
    ],
    revive([q, r, pivoting]) {
      const permutation = pivoting.permutation && Int32Array.from(pivoting.permutation);
      return Object.assign(new QR(matrix.revive(q), matrix.revive(r), permutation), pivoting);
    },
  };
  return [cholesky, lu, qr];
}
