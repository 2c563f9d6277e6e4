// Builds dist/: the wasm kernels, the JavaScript bundle and the type declarations.

import { buildKernels } from './build-kernels.ts';
import { buildBundle, buildTypes } from './build-library.ts';

await buildKernels();
await buildBundle();
buildTypes();
