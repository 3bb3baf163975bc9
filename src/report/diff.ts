import { structuredPatch, type StructuredPatchHunk } from 'diff';

const MAX_DIFF_MS = 1000;

/** A file's text around a library's setup. Each is undefined where the file did not exist. */
export interface FileVersions {
  path: string;
  before: string | undefined;
  after: string | undefined;
}

export interface DiffLine {
  kind: 'added' | 'removed' | 'context' | 'hunk';
  text: string;
  /** The line's number in the new file, or for a removed line in the old one. */
  number?: number;
}

export interface FileDiff {
  path: string;
  change: 'changed' | 'new' | 'deleted';
  isBinary: boolean;
  /** The two versions differ in so many lines that comparing them took too long. */
  isTooLarge: boolean;
  lines: DiffLine[];
}

function linesOf(hunk: StructuredPatchHunk): DiffLine[] {
  let [oldNumber, newNumber] = [hunk.oldStart, hunk.newStart];
  // Git names an empty side of a hunk by the line before it.
  const side = (start: number, count: number): string => `${count ? start : start - 1},${count}`;
  const header = `@@ -${side(oldNumber, hunk.oldLines)} +${side(newNumber, hunk.newLines)} @@`;
  const lines = hunk.lines.flatMap((row): DiffLine[] => {
    const text = row.slice(1, row.endsWith('\r') ? -1 : undefined);
    if (row.startsWith('+')) return [{ kind: 'added', text, number: newNumber++ }];
    if (row.startsWith('-')) return [{ kind: 'removed', text, number: oldNumber++ }];
    // This is the note that a file has no line break at its end.
    if (row.startsWith('\\')) return [];
    oldNumber++;
    return [{ kind: 'context', text, number: newNumber++ }];
  });
  return [{ kind: 'hunk', text: header }, ...lines];
}

export function diffOf({ path, before, after }: FileVersions): FileDiff {
  const change = before === undefined ? 'new' : after === undefined ? 'deleted' : 'changed';
  const isBinary = [before, after].some((text) => text?.includes('\0'));
  const options = { context: 3, timeout: MAX_DIFF_MS };
  const hunks = isBinary
    ? []
    : structuredPatch('', '', before ?? '', after ?? '', '', '', options)?.hunks;
  return { path, change, isBinary, isTooLarge: !hunks, lines: hunks?.flatMap(linesOf) ?? [] };
}
