export interface DiffLine {
  kind: 'added' | 'removed' | 'context' | 'hunk';
  text: string;
  /** In the new file; for a removed line, in the old one. */
  number?: number;
}

export interface FileDiff {
  path: string;
  change: 'changed' | 'new' | 'deleted' | 'renamed';
  renamedFrom?: string;
  isBinary: boolean;
  lines: DiffLine[];
}

const HUNK = /^@@ -(\d+)(?:,\d+)? \+(\d+)/;
const ESCAPES: Record<string, string> = { t: '\t', n: '\n', r: '\r', '"': '"', '\\': '\\' };

/** Git quotes an unusual path as C would, with its UTF-8 bytes in octal. */
function unquoted(path: string): string {
  if (!path.startsWith('"')) return path;
  const bytes = Buffer.from(path.slice(1, -1))
    .toString('latin1')
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? ''),
    );
  return Buffer.from(bytes, 'latin1').toString();
}

/** "a/PATH b/PATH" is cut in the middle, since a path may itself hold " b/". */
function pathIn(pair: string): string {
  return unquoted(pair.slice(Math.ceil(pair.length / 2))).replace(/^\w\//, '');
}

function readHeader([pair = '', ...header]: string[]): Omit<FileDiff, 'lines'> {
  const field = (name: string): string | undefined =>
    header.find((line) => line.startsWith(`${name} `))?.slice(name.length + 1);
  const isBinary = (field('Binary files') ?? field('GIT binary')) !== undefined;
  const [from, to] = [field('rename from'), field('rename to')];
  if (from && to) {
    return { path: unquoted(to), change: 'renamed', renamedFrom: unquoted(from), isBinary };
  }
  const change = field('new file') ? 'new' : field('deleted file') ? 'deleted' : 'changed';
  const target = field('+++')?.replace(/\t$/, '');
  const isNamed = target !== undefined && target !== '/dev/null';
  return { path: isNamed ? unquoted(target).replace(/^\w\//, '') : pathIn(pair), change, isBinary };
}

function readHunks(rows: string[]): DiffLine[] {
  let [oldNumber, newNumber] = [0, 0];
  return rows.flatMap((row): DiffLine[] => {
    const hunk = HUNK.exec(row);
    if (hunk) {
      [oldNumber, newNumber] = [Number(hunk[1]), Number(hunk[2])];
      return [{ kind: 'hunk', text: row }];
    }
    const text = row.slice(1);
    if (row.startsWith('+')) return [{ kind: 'added', text, number: newNumber++ }];
    if (row.startsWith('-')) return [{ kind: 'removed', text, number: oldNumber++ }];
    if (row.startsWith('\\')) return [];
    oldNumber++;
    return [{ kind: 'context', text, number: newNumber++ }];
  });
}

export function parseDiff(diff: string): FileDiff[] {
  // Only a line feed ends a line for git, so no other break in a file can forge a header.
  const [, ...files] = `\n${diff}`.replace(/\n+$/, '').split('\ndiff --git ');
  return files.map((file) => {
    const rows = file.split('\n').map((row) => row.replace(/\r$/, ''));
    const firstHunk = rows.findIndex((row) => HUNK.test(row));
    const end = firstHunk < 0 ? rows.length : firstHunk;
    return { ...readHeader(rows.slice(0, end)), lines: readHunks(rows.slice(end)) };
  });
}
