const COMMAND = /fam-integrate \w|--answer /;

/**
 * Wraps a line at spaces, with a hanging indent. A line with a command is not wrapped, so that it
 * can be copied.
 */
export function wrapped(line: string, width: number): string[] {
  const start = /^ *(?:[-◆◇✓▲✖→] |\d+\. |\[ \] )?/.exec(line)?.[0].length ?? 0;
  const at = line.lastIndexOf(' ', width);
  if (line.length <= width || at <= start || COMMAND.test(line)) return [line];
  return [
    line.slice(0, at).trimEnd(),
    ...wrapped(' '.repeat(start) + line.slice(at).trimStart(), width),
  ];
}
