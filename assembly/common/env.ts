// What src/kernels/load.ts gives each instance. asc names an import after its file.

/** The address of 32 bytes of this thread's own. Were it constant, Binaryen would read it anew for each use. */
export declare let pairSpace: usize;
