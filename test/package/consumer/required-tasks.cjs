const { task } = require('forkblas');

const power = 3;
exports.cube = task((n) => n ** power, { module: __filename });
