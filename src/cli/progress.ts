/** Says what is under way, on standard error: on one line of a terminal, or a line at a time in a log. */
export function showProgress(text: string): void {
  const { isTTY, columns } = process.stderr;
  process.stderr.write(isTTY ? `\r\x1b[K${text.slice(0, (columns || 80) - 1)}` : `${text}\n`);
}

export function clearProgress(): void {
  if (process.stderr.isTTY) showProgress('');
}
