// The least that a script can ask of the library. It is timed from outside.
import { Matrix } from 'forkblas';

const a = Matrix.fromFunction(4, 4, (i, j) => 4 * i + j);
if (a.matmul(a).get(1, 2) !== 4 * 2 + 5 * 6 + 6 * 10 + 7 * 14) throw new Error('wrong result');
