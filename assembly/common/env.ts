// What src/kernels/load.ts gives each instance. asc names an import after its file.

/** The address of 32 bytes that only this thread's kernels use. Were it constant, Binaryen would read it anew for each use. */
export declare let pairSpace: usize;
