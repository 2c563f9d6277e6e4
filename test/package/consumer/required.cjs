const forkblas = require('forkblas');
const { cube } = require('./required-tasks.cjs');

console.log('started');
const twice = forkblas.task((n) => 2 * forkblas.sum([n, n]));
const pool = forkblas.commonPool();
Promise.all([pool.submit(twice, 3), pool.submit(cube, 3)]).then((results) => console.log(...results));
