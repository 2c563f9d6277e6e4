// Loads one file that repeats the benchmark's block, and checks every element.
import { readMatrix } from 'forkblas/io';
import { peakMemory } from '../peak-memory.ts';
import { fileBlock } from '../problems.ts';

const [path, rows] = process.argv.slice(2);
const start = performance.now();
const matrix = await readMatrix(path);
const ms = performance.now() - start;
const peak = peakMemory();

const { data, cols } = fileBlock();
const values = matrix.toFlat();
if (matrix.rows !== Number(rows) || matrix.cols !== cols) throw new Error('wrong shape');
for (let at = 0; at < values.length; at++) if (values[at] !== data[at % data.length]) throw new Error('wrong values');
console.log(JSON.stringify({ ms, memory: peak / values.byteLength }));
