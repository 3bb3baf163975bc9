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

/** Splits a hunk wherever both sides end a line after the same words, so that each part can be taken alone. */
function partsOf({ line, removed, added }: Hunk): Hunk[] {
  const parts: Hunk[] = [];
  let [old, next] = [0, 0];
  while (old < removed.length || next < added.length) {
    const part: Hunk = { line: line + old, removed: [], added: [] };
    // How many characters of words the old side is ahead.
    let lead = 0;
    do {
      const isBlank = lead === 0 && wordsOf([added[next] ?? 'none']) === '';
      const takesOld = next === added.length || (old < removed.length && lead <= 0 && !isBlank);
      const text = (takesOld ? removed[old++] : added[next++]) as string;
      part[takesOld ? 'removed' : 'added'].push(text);
      lead += (takesOld ? 1 : -1) * wordsOf([text]).length;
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
 * The edited text, with a tool's changes only on the lines that the steps wrote.
 * Lines that it would indent otherwise than the ones around them stay as they are.
 */
export function tidyOwnLines(file: string, { original, edited, tidied }: FileStates): string {
  const own = new Set<number>();
  for (const { line, removed } of hunksBetween(edited, original))
    removed.forEach((_, at) => own.add(line + at));
  const keyIn = (text: string): string => keyOf(outline(text, syntaxOf(file)));

  const taken: Hunk[] = [];
  for (const part of hunksBetween(edited, tidied).flatMap(partsOf)) {
    const { line, removed, added } = part;
    const isOwn = wordsOf(removed) !== '' && removed.every((_, at) => own.has(line + at));
    const last = taken.at(-1);
    const continues = last !== undefined && last.line + last.removed.length === line;
    const isAligned = continues || indentOf(removed) === indentOf(added);
    if (isOwn && isAligned && wordsOf(removed) === wordsOf(added)) taken.push(part);
  }
  const lines = linesOf(edited);
  for (const { line, removed, added } of taken.reverse())
    lines.splice(line, removed.length, ...added);
  const text = lines.join('');
  return keyIn(text) === keyIn(edited) ? text : edited;
}

/** Whether a tool has changed a line that is as the user left it. */
export function changesUsersLines({ original, edited, tidied }: FileStates): boolean {
  return lostLines(original, tidied) > lostLines(original, edited);
}
