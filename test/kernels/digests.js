// Prints a digest of the results of each kind of kernel, over sizes that reach every edge tile and loop remainder.
import { createHash } from 'node:crypto';
import { eigh, Matrix, norm, qr, solve, sum, svd, variance } from 'forkblas';
import { daxpy, ddot, dgemm, dgemv, dsymv, dtrsm, sdot, sgemm, sgemv } from 'forkblas/blas';

const N = 'no-transpose';
const hashes = new Map();

function record(name, ...results) {
  if (!hashes.has(name)) hashes.set(name, createHash('sha256'));
  for (const result of results) {
    const numbers = result instanceof Matrix ? result.toArray().flat() : typeof result === 'number' ? [result] : result;
    hashes.get(name).update(Float64Array.from(numbers));
  }
}

const values = (type, length, seed) => type.from({ length }, (_, i) => Math.sin(seed + i * i));

for (const [type, gemm, gemv, dot] of [
  [Float64Array, dgemm, dgemv, ddot],
  [Float32Array, sgemm, sgemv, sdot],
]) {
  const [a, b] = [values(type, 40_000, 1), values(type, 40_000, 2)];
  for (const trans of [N, 'transpose']) {
    for (let size = 0; size < 7 * 17; size++) {
      const [m, n, k] = [6 + (size % 7), 16 + (size % 17), 15 + (size % 36)];
      const c = b.slice(0, m * n);
      record(`gemm ${type.name}`, gemm('row-major', trans, N, m, n, k, 0.7, a, 51, b, n, size % 3, c, n));
    }
    for (const n of [8, 37, 1031]) {
      record(`gemv ${type.name}`, gemv('row-major', trans, 27, n, 0.7, a, n, b, 1, 2, b.slice(0, 1031), 1));
    }
  }
  for (const n of [5, 16, 37, 1031, 20_000]) record(`dot ${type.name}`, dot(n, a, 1, b, 1), dot(n, a, 2, b, -1));
}

const x = values(Float64Array, 20_011, 3);
record('reductions', sum(x), variance(x), norm(x));
record('daxpy', daxpy(1031, 0.7, x, 1, x.slice(5), 1));
record('dsymv', dsymv('row-major', 'lower', 101, 0.7, x, 101, x, 1, 0, x.slice(0, 101), 1));
record('dtrsm', dtrsm('row-major', 'left', 'lower', N, 'unit', 41, 19, 0.7, x, 41, x.slice(0, 41 * 19), 19));

const square = Matrix.random(70, 70, { seed: 1 });
record('element-wise', square.exp().add(square));
record('factorizations', solve(square, x.slice(0, 70)), qr(square).q);
record('spectra', svd(square).u, eigh(square.add(square.transpose())).vectors);

console.log(JSON.stringify(Object.fromEntries([...hashes].map(([name, hash]) => [name, hash.digest('hex')]))));
