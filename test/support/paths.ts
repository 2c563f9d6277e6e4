import { KERNEL_PATHS } from '../../src/kernels/builds.ts';
import { obstacleTo } from '../../src/kernels/path.ts';

/** The kernel paths that this Node can run: simd on 20, all three on 24. */
export const availablePaths = KERNEL_PATHS.filter((path) => !obstacleTo(path));
