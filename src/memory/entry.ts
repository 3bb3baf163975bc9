import { createHash } from 'node:crypto';
import { z } from 'zod';
import { refuseNewer } from '../system/format-version.js';
import { asMarkdownText, unescapedMarkdown, wordsOf } from '../system/markdown.js';
import { renderTemplate } from '../system/own-package.js';
import { oneLine, printable } from '../system/text.js';
import { MEMORY_FILE } from '../workspace/records.js';

/**
 * The machine-readable part of an entry. For a repair, `when` is only the id of a rule that the
 * recipe already has.
 */
const lessonSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('repair'), when: z.string() }),
  z.object({ kind: z.literal('answer'), question: z.string(), reply: z.string().optional() }),
  z.object({ kind: z.literal('failure') }),
]);
export type Lesson = z.infer<typeof lessonSchema>;

export interface MemoryEntry {
  library: string;
  version: string;
  angular: string;
  problem: string;
  cause: string;
  fix: string;
  date: string;
  /** Absent if the entry was written or edited by hand. */
  lesson?: Lesson;
}

type Field = Exclude<keyof MemoryEntry, 'lesson'>;

const FIELDS: Record<string, Field> = {
  library: 'library',
  version: 'version',
  angular: 'angular',
  'angular major': 'angular',
  'angular version': 'angular',
  problem: 'problem',
  'root cause': 'cause',
  fix: 'fix',
  date: 'date',
};
const LABEL = /^\s*(?:[-*+]\s+|#+\s+)?[*_]*([a-z ]+?)[*_]*(?::[*_]*\s*(.*)|\s*)$/i;
const FORMAT_VERSION = 1;
const DATA_COMMENT = /<!-- fam-integrate 1 (\w+) (.*?) -->/;

/** A checksum of the words only, so that reformatting keeps it valid and editing does not. */
function checksumOf(
  { library, version, angular, problem, cause, fix }: MemoryEntry,
  data: string,
): string {
  const words = [library, version, angular, problem, cause, fix].map(wordsOf);
  return createHash('sha256')
    .update([...words, data].join('\n'))
    .digest('hex')
    .slice(0, 12);
}

function lessonOf(block: string, entry: MemoryEntry): Lesson | undefined {
  const [, checksum, data = ''] = DATA_COMMENT.exec(block) ?? [];
  if (checksum !== checksumOf(entry, data)) return undefined;
  try {
    return lessonSchema.parse(JSON.parse(data));
  } catch {
    return undefined;
  }
}

function parseEntry(heading: string, lines: string[]): MemoryEntry {
  const entry: MemoryEntry = {
    library: '',
    version: '',
    angular: '',
    problem: '',
    cause: '',
    fix: '',
    date: '',
  };
  let field: Field = 'problem';
  for (const line of lines.filter((text) => !/^\s*(<!--|---)/.test(text))) {
    const [, label = '', value = ''] = LABEL.exec(line) ?? [];
    const named = FIELDS[label.toLowerCase()];
    field = named ?? field;
    entry[field] = oneLine(`${entry[field]} ${unescapedMarkdown(named ? value : line)}`);
  }
  entry.library ||= unescapedMarkdown(heading);
  entry.problem ||= oneLine(unescapedMarkdown(heading));
  return { ...entry, lesson: lessonOf(lines.join('\n'), entry) };
}

/**
 * Reads our own entries and those written by hand, with any label style or just prose under a
 * heading.
 */
export function parseEntries(text: string = ''): MemoryEntry[] {
  for (const [, version] of text.matchAll(/<!-- fam-integrate (\d+) /g))
    refuseNewer(`An entry of ${MEMORY_FILE}`, version, FORMAT_VERSION);
  const blocks: { heading: string; lines: string[] }[] = [];
  let isInCode = false;
  for (const line of printable(text).split('\n')) {
    if (/^\s*(```|~~~)/.test(line)) isInCode = !isInCode;
    const heading = isInCode ? undefined : /^#{2,4}\s+(.*)/.exec(line)?.[1];
    const isField = (LABEL.exec(line)?.[1]?.toLowerCase() ?? '') in FIELDS;
    const opensEntry = heading !== undefined && (!isField || /^library\b/i.test(heading));
    if (opensEntry) blocks.push({ heading, lines: isField ? [line] : [] });
    else blocks.at(-1)?.lines.push(line);
  }
  return blocks
    .filter(({ lines }) => lines.join('').trim() !== '')
    .map(({ heading, lines }) => parseEntry(heading, lines));
}

const TITLES = { repair: 'a repair', answer: 'an answer', failure: 'a rollback' };

function renderEntry({ lesson, ...fields }: Required<MemoryEntry>): string {
  const entry = Object.fromEntries(
    Object.entries(fields).map(([key, value]) => [key, oneLine(value)]),
  ) as typeof fields;
  // Escaped, so that no value can end the comment or be changed by `printable`.
  const data = JSON.stringify(lesson).replace(
    /[<>]|[^ -~]|-(?=-)/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return renderTemplate('memory-entry.md', {
    ...Object.fromEntries(
      Object.entries(entry).map(([key, value]) => [key, asMarkdownText(value)]),
    ),
    title: TITLES[lesson.kind],
    mark: `<!-- fam-integrate 1 ${checksumOf(entry, data)} ${data} -->`,
  });
}

/** A repair or an answer is identified by its lesson, and anything else by its text. The date does not count. */
function isSameEntry(a: MemoryEntry, b: MemoryEntry): boolean {
  const lessonKey = ({ library, version, angular, lesson }: MemoryEntry): string =>
    JSON.stringify([library, version, angular, lessonSchema.parse(lesson)]);
  if (a.lesson && b.lesson && a.lesson.kind !== 'failure' && lessonKey(a) === lessonKey(b))
    return true;
  const keyOf = ({ library, version, angular, problem, cause, fix }: MemoryEntry): string =>
    [library, version, angular, ...[problem, cause].map((text) => text.replace(/\d+/g, '')), fix]
      .map(wordsOf)
      .join('\n');
  return keyOf(a) === keyOf(b);
}

/** Adds the entries that the file lacks. It never changes existing ones. */
export function withEntries(
  text: string | undefined,
  entries: readonly MemoryEntry[],
): string | undefined {
  return entries.reduce((edited, { lesson, ...fields }) => {
    if (!lesson || parseEntries(edited).some((known) => isSameEntry(known, { ...fields, lesson })))
      return edited;
    const start = (edited ?? renderTemplate('memory.md')).trimEnd();
    return `${start}\n\n${renderEntry({ ...fields, lesson })}`;
  }, text);
}
