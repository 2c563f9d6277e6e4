const MAX_FRAMES = 32;

function framesAbove(entry: (...args: never[]) => unknown): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.prepareStackTrace = (_error, frames) => frames;
    Error.stackTraceLimit = MAX_FRAMES;
    const holder: { stack?: NodeJS.CallSite[] } = {};
    Error.captureStackTrace(holder, entry);
    return holder.stack ?? [];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

export interface CallChain {
  /** The user's files through which `entry`'s caller was reached. None, for a call at a module's top level. */
  via: string[];
  /** Whether a module's top level is on the stack, as it is when a task imports or requires the module itself. */
  isLoading: boolean;
}

/** How the running call of `entry` came about, in terms that are the same on every thread and under every loader. */
export function callChainOf(entry: (...args: never[]) => unknown): CallChain {
  const frames = framesAbove(entry);
  const files = frames.flatMap((frame) => (frame.isAsync() ? 'node:async' : (frame.getFileName() ?? [])));
  const loader = files.findIndex((file) => /^node:|[\\/]node_modules[\\/]/.test(file));
  const others = files.slice(0, loader < 0 ? undefined : loader).filter((file) => file !== files[0]);
  return {
    // Loaders name a file by its path or by its URL.
    via: others.map((file) =>
      (file.startsWith('file:') ? decodeURIComponent(file) : file).replace(/^.*[\\/]|\?.*$/g, ''),
    ),
    isLoading: files.some((file) => /^node:internal\/modules\/(esm\/module_job|cjs\/loader)$/.test(file)),
  };
}
