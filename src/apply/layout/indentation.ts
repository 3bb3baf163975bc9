import { indentAt } from '../../code/source.js';

/** One level of a file's indentation. */
export function indentUnit(text: string): string {
  return /[{[(]\r?\n(\t| +)[^\s*]/.exec(text)?.[1] ?? '  ';
}

/** Reindents a range of `text` to start at `indent`, with `unit` for each deeper level. */
export function reindented(
  text: string,
  { start, end }: { start: number; end: number },
  indent: string,
  unit: string,
): string {
  const [own, ownUnit] = [indentAt(text, start), indentUnit(text)];
  return text.slice(start, end).replace(/\n([ \t]*)(?=\S)/g, (_, found: string) => {
    const inner = Math.max(found.length - own.length, 0);
    return `\n${indent}${unit.repeat(Math.floor(inner / ownUnit.length))}${' '.repeat(inner % ownUnit.length)}`;
  });
}
