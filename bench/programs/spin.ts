// Keeps one core busy, until it is killed or its parent has gone.
const parent = process.ppid;
console.log('spinning');
while (process.ppid === parent) Math.random();

export {};
