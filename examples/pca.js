// Principal component analysis, from the SVD of the centred table.
//
//   node examples/pca.js [table.csv] [--columns NAME,NAME] [--components 2] [--out scores.csv]
//
// The file may also be .npy or Matrix Market. With no file, it makes points that lie near a plane.
import { parseArgs } from 'node:util';
import { Matrix, mean, svd } from 'forkblas';
import { readTable, writeMatrix } from 'forkblas/io';

const {
  values: flags,
  positionals: [file],
} = parseArgs({
  allowPositionals: true,
  options: { columns: { type: 'string' }, components: { type: 'string', default: '2' }, out: { type: 'string' } },
});

function madeUpTable() {
  console.log('Made-up data: variance 9 along (0.6, 0.8, 0, 0), 1 along (0, 0, 0.8, -0.6), and a little noise');
  const axes = [
    [3 * 0.6, 3 * 0.8, 0, 0],
    [0, 0, 0.8, -0.6],
  ];
  const noise = Matrix.randomNormal(20_000, 4, { seed: 2, mean: 10, std: 0.05 });
  return { columns: ['a', 'b', 'c', 'd'], matrix: Matrix.randomNormal(20_000, 2, { seed: 1 }).matmul(axes).add(noise) };
}

const { columns, matrix } = file ? await readTable(file, { columns: flags.columns?.split(',') }) : madeUpTable();
const count = Math.min(Number(flags.components), matrix.rows, matrix.cols);
if (!Number.isInteger(count) || count < 1) throw new Error('--components must be a positive integer');

const centred = matrix.subtract(mean(matrix, { axis: 0 }));
const { s, vt } = svd(centred, { fullMatrices: false });
const totalSquares = s.reduce((sum, value) => sum + value * value, 0);

// A component's sign is arbitrary. Make its largest loading positive, so that runs can be compared.
const components = vt
  .block(0, 0, count, vt.cols)
  .toArray()
  .map((loadings) => {
    const largest = loadings.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
    return loadings.map((loading) => loading * Math.sign(largest));
  });

for (const [at, loadings] of components.entries()) {
  const squares = s[at] ** 2;
  console.log(`PC${at + 1} variance: ${(squares / (matrix.rows - 1)).toPrecision(6)}`);
  console.log(`PC${at + 1} share: ${((100 * squares) / totalSquares).toFixed(2)}%`);
  console.log(
    `PC${at + 1} loadings: ${loadings.map((loading, col) => `${columns[col]} ${loading.toFixed(4)}`).join(', ')}`,
  );
}

if (flags.out) {
  const scores = centred.matmul(Matrix.from(components).transpose());
  const names = /\.(npy|mtx)$/i.test(flags.out) ? undefined : components.map((_, at) => `PC${at + 1}`);
  await writeMatrix(flags.out, scores, { columns: names });
}
