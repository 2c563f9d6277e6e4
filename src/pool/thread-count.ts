let configured = 2;
export function configuredThreads(): number {
  return configured;
}
export function setConfiguredThreads(threads: number): void {
  configured = threads;
}
