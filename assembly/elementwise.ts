// Element-wise kernels on doubles. `bind` sets the operands, and each other export applies its operation to them.
export * from './elementwise/arithmetic';
export * from './elementwise/functions';
export { bind } from './elementwise/sweep';
