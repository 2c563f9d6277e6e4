import { existsSync, readFileSync } from 'node:fs';

/** The most memory that this process has had resident, in bytes. */
export function peakMemory(): number {
  // On Linux, maxRSS starts at the parent's.
  if (!existsSync('/proc/self/status')) return process.resourceUsage().maxRSS * 1024;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'latin1'))?.[1]) * 1024;
}
