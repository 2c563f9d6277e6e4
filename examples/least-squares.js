// Fits one column of a table as a linear function of others, and saves the fitted values.
//
//   node examples/least-squares.js [table.csv] [--target NAME] [--predictors NAME,NAME] [--out fitted.csv]
//
// By default the last column is fitted from all the others. With no file, it makes a table whose answer is known.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { hstack, lstsq, Matrix, variance } from 'forkblas';
import { readTable, writeMatrix } from 'forkblas/io';

const {
  values: flags,
  positionals: [file],
} = parseArgs({
  allowPositionals: true,
  options: { target: { type: 'string' }, predictors: { type: 'string' }, out: { type: 'string' } },
});

async function readMadeUpTable() {
  console.log('Made-up data: price = 50 + 3 area - 2 age + noise');
  const inputs = Matrix.random(10_000, 2, { seed: 1, min: 0, max: 100 });
  const price = inputs.matmul([[3], [-2]]).add(Matrix.randomNormal(10_000, 1, { seed: 2, mean: 50 }));
  const folder = await mkdtemp(join(tmpdir(), 'least-squares-'));
  try {
    await writeMatrix(join(folder, 'houses.csv'), hstack([inputs, price]), { columns: ['area', 'age', 'price'] });
    return await readTable(join(folder, 'houses.csv'));
  } finally {
    await rm(folder, { recursive: true });
  }
}

if (flags.predictors && !flags.target) throw new Error('--predictors needs --target');
const wanted = flags.predictors?.split(',').concat(flags.target);
const { columns, matrix } = await (file ? readTable(file, { columns: wanted }) : readMadeUpTable());

const target = flags.target && !wanted ? columns.indexOf(flags.target) : columns.length - 1;
if (target < 0) throw new Error(`--target must be one of ${columns.join(', ')}`);
const predictors = [...columns.keys()].filter((column) => column !== target);

const design = hstack([Matrix.ones(matrix.rows, 1), matrix.select(undefined, predictors)]);
const observed = matrix.column(target).toFlat();
const { x, rank, residuals } = lstsq(design, observed);

console.log(`Fit of ${columns[target]} on ${matrix.rows} rows`);
for (const [at, name] of ['intercept', ...predictors.map((column) => columns[column])].entries()) {
  console.log(`${name}: ${x[at].toPrecision(8)}`);
}
console.log(`R²: ${(1 - residuals[0] / (variance(observed) * matrix.rows)).toFixed(6)}`);
if (rank < design.cols) console.log('The predictors depend on one another, so other coefficients fit as well.');

if (flags.out) {
  const fitted = hstack([matrix.column(target), Matrix.columnVector(design.matmul(x))]);
  await writeMatrix(flags.out, fitted, { columns: [columns[target], 'fitted'] });
}
