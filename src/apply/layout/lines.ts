import { diffArrays, diffLines } from 'diff';
import { keyOf, outline, syntaxOf } from '../../undo/outline.js';

interface Hunk {
  /** The index of its first line in the text that it changes. */
  line: number;
  removed: string[];
  added: string[];
}

function linesOf(text: string): string[] {
  return text.split(/(?<=\n)/);
}

function hunksBetween(before: string, after: string): Hunk[] {
  const hunks: Hunk[] = [];
  let [line, isOpen] = [0, false];
  for (const { value, added, removed } of diffArrays(linesOf(before), linesOf(after))) {
    if ((added || removed) && !isOpen) hunks.push({ line, removed: [], added: [] });
    isOpen = added || removed;
    if (isOpen) hunks.at(-1)?.[added ? 'added' : 'removed'].push(...value);
    if (!added) line += value.length;
  }
  return hunks;
}

/** How many lines of the original a text no longer has. */
export function lostLines(original: string, text: string): number {
  return diffLines(original, text).reduce(
    (sum, { removed, count }) => sum + (removed ? count : 0),
    0,
  );
}

/** What a formatter leaves of some lines. */
function wordsOf(lines: string[]): string {
  return lines.join('').replace(/[\s,;'"]/g, '');
}

/** A line that is rewritten in place can be taken without those beside it. */
function byLine(hunk: Hunk): Hunk[] {
  const { line, removed, added } = hunk;
  const isInPlace =
    removed.length === added.length &&
    removed.every((text, at) => wordsOf([text]) === wordsOf(added.slice(at, at + 1)));
  return isInPlace
    ? removed.map((text, at) => ({
        line: line + at,
        removed: [text],
        added: added.slice(at, at + 1),
      }))
    : [hunk];
}

function indentOf([line = '']: string[]): string {
  return /^[ \t]*/.exec(line)?.[0] ?? '';
}

/** The states of a file: as the user left it, after our steps, and after a formatter or linter. */
export interface FileStates {
  original: string;
  edited: string;
  tidied: string;
}

/**
 * The edited text, with a tool's changes only on the lines that the steps wrote.
 * Those lines keep the indentation of the ones around them.
 */
export function tidyOwnLines(file: string, { original, edited, tidied }: FileStates): string {
  const own = new Set<number>();
  for (const { line, removed } of hunksBetween(edited, original))
    removed.forEach((_, at) => own.add(line + at));
  const keyIn = (text: string): string => keyOf(outline(text, syntaxOf(file)));

  const lines = linesOf(edited);
  for (const { line, removed, added } of hunksBetween(edited, tidied).flatMap(byLine).reverse()) {
    const isOwn = removed.length > 0 && removed.every((_, at) => own.has(line + at));
    if (isOwn && wordsOf(removed) === wordsOf(added) && indentOf(removed) === indentOf(added))
      lines.splice(line, removed.length, ...added);
  }
  const text = lines.join('');
  return keyIn(text) === keyIn(edited) ? text : edited;
}

/** Whether a tool has changed a line that is as the user left it. */
export function changesUsersLines({ original, edited, tidied }: FileStates): boolean {
  return lostLines(original, tidied) > lostLines(original, edited);
}
