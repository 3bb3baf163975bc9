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

/** How many lines of the original are missing from `text`. */
export function lostLines(original: string, text: string): number {
  return diffLines(original, text).reduce(
    (sum, { removed, count }) => sum + (removed ? count : 0),
    0,
  );
}

/** The lines without the whitespace and punctuation that a formatter can change. */
function significantText(lines: string[]): string {
  return lines.join('').replace(/[\s,;'"]/g, '');
}

/**
 * Splits a hunk wherever both sides end a line at the same code, so that each part can be applied
 * alone.
 */
function splitHunk({ line, removed, added }: Hunk): Hunk[] {
  const parts: Hunk[] = [];
  let [old, next] = [0, 0];
  while (old < removed.length || next < added.length) {
    const part: Hunk = { line: line + old, removed: [], added: [] };
    // How many significant characters the old side is ahead of the new side.
    let lead = 0;
    do {
      const isBlank = lead === 0 && significantText([added[next] ?? 'none']) === '';
      const takesOld = next === added.length || (old < removed.length && lead <= 0 && !isBlank);
      const text = (takesOld ? removed[old++] : added[next++]) as string;
      part[takesOld ? 'removed' : 'added'].push(text);
      lead += (takesOld ? 1 : -1) * significantText([text]).length;
    } while (lead !== 0 && (old < removed.length || next < added.length));
    parts.push(part);
  }
  return parts;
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
 * Keeps a formatter's or linter's changes only on the lines that the steps wrote. Changes that
 * would indent a line differently from its surroundings are dropped.
 */
export function tidyOwnLines(file: string, { original, edited, tidied }: FileStates): string {
  const own = new Set<number>();
  for (const { line, removed } of hunksBetween(edited, original))
    removed.forEach((_, at) => own.add(line + at));
  const keyIn = (text: string): string => keyOf(outline(text, syntaxOf(file)));

  const taken: Hunk[] = [];
  for (const part of hunksBetween(edited, tidied).flatMap(splitHunk)) {
    const { line, removed, added } = part;
    const isOwn = significantText(removed) !== '' && removed.every((_, at) => own.has(line + at));
    const last = taken.at(-1);
    const continues = last !== undefined && last.line + last.removed.length === line;
    const isAligned = continues || indentOf(removed) === indentOf(added);
    if (isOwn && isAligned && significantText(removed) === significantText(added)) taken.push(part);
  }
  const lines = linesOf(edited);
  for (const { line, removed, added } of taken.reverse())
    lines.splice(line, removed.length, ...added);
  const text = lines.join('');
  return keyIn(text) === keyIn(edited) ? text : edited;
}

/** Whether the formatter or linter changed a line that the steps did not write. */
export function changesUsersLines({ original, edited, tidied }: FileStates): boolean {
  return lostLines(original, tidied) > lostLines(original, edited);
}
