// NIST's Statistical Reference Datasets for univariate summary statistics.
import { readFileSync } from 'node:fs';
import { Matrix, mean, std } from 'forkblas';
import { expect, test } from 'vitest';

function dataset(name) {
  const text = readFileSync(new URL(`../../../shared/data/nist/${name}.dat`, import.meta.url), 'utf8');
  const certified = (label) => Number(text.match(new RegExp(`^${label}.*:\\s*(\\S+)\\s*$`, 'm'))[1]);
  const lines = text.slice(text.lastIndexOf('Data:')).split('\n').slice(1);
  const values = lines.filter((line) => /\d/.test(line)).map(Number);
  return { values, mean: certified('Sample Mean'), std: certified('Sample Standard Deviation') };
}

/** The count of correct digits, to NIST's limit of 15. */
const digits = (value, certified) => Math.min(15, -Math.log10(Math.abs(value / certified - 1)));

// Beside each name are the count of values and the mean and std(ddof=1) that NumPy gives.
test.each([
  ['Michelso', 100, 299.8524, 0.07901054781905067],
  ['NumAcc1', 3, 10000002, 1],
  ['NumAcc3', 1001, 1000000.2000000001, 0.10000000003492461],
])('%s: as many correct digits as NumPy, as a vector and by axis', (name, count, numpyMean, numpyStd) => {
  const certified = dataset(name);
  expect(certified.values).toHaveLength(count);
  const columns = Matrix.from(certified.values.map((value) => [value, value]));
  for (const value of [mean(certified.values), ...mean(columns, { axis: 0 })]) {
    expect(digits(value, certified.mean)).toBeGreaterThanOrEqual(Math.floor(digits(numpyMean, certified.mean)));
  }
  for (const value of [std(certified.values, { ddof: 1 }), ...std(columns, { axis: 0, ddof: 1 })]) {
    expect(digits(value, certified.std)).toBeCloseTo(digits(numpyStd, certified.std), 1);
  }
});
