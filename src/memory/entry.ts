import { createHash } from 'node:crypto';
import { z } from 'zod';
import { refuseNewer } from '../system/format-version.js';
import { asMarkdownText, unescapedMarkdown, wordsOf } from '../system/markdown.js';
import { renderTemplate } from '../system/own-package.js';
import { oneLine, printable } from '../system/text.js';
import { MEMORY_FILE } from '../workspace/records.js';

/** What a run may do with an entry. A repair only names a rule that the recipe has anyway. */
const lessonSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('repair'), when: z.string() }),
  z.object({ kind: z.literal('answer'), question: z.string(), reply: z.string().optional() }),
  z.object({ kind: z.literal('failure') }),
]);
export type Lesson = z.infer<typeof lessonSchema>;

export interface Entry {
  library: string;
  version: string;
  angular: string;
  problem: string;
  cause: string;
  fix: string;
  date: string;
  /** Absent where a person typed or changed the entry. */
  lesson?: Lesson;
}

type Field = Exclude<keyof Entry, 'lesson'>;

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
const MARK = /<!-- fam-integrate 1 (\w+) (.*?) -->/;

/** Over the words alone, so that a formatter leaves it valid and an edit does not. */
function sealOf({ library, version, angular, problem, cause, fix }: Entry, data: string): string {
  const words = [library, version, angular, problem, cause, fix].map(wordsOf);
  return createHash('sha256')
    .update([...words, data].join('\n'))
    .digest('hex')
    .slice(0, 12);
}

function lessonOf(block: string, entry: Entry): Lesson | undefined {
  const [, seal, data = ''] = MARK.exec(block) ?? [];
  if (seal !== sealOf(entry, data)) return undefined;
  try {
    return lessonSchema.parse(JSON.parse(data));
  } catch {
    return undefined;
  }
}

function parseEntry(heading: string, lines: string[]): Entry {
  const entry: Entry = {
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

/** Reads entries as we write them and as people do: any label style, or just prose under a heading. */
export function parseEntries(text: string = ''): Entry[] {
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

function renderEntry({ lesson, ...fields }: Required<Entry>): string {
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
    mark: `<!-- fam-integrate 1 ${sealOf(entry, data)} ${data} -->`,
  });
}

/** A repair or an answer is identified by its lesson, and anything else by its text. The date does not count. */
function isSameEntry(a: Entry, b: Entry): boolean {
  const lessonKey = ({ library, version, angular, lesson }: Entry): string =>
    JSON.stringify([library, version, angular, lessonSchema.parse(lesson)]);
  if (a.lesson && b.lesson && a.lesson.kind !== 'failure' && lessonKey(a) === lessonKey(b))
    return true;
  const keyOf = ({ library, version, angular, problem, cause, fix }: Entry): string =>
    [library, version, angular, ...[problem, cause].map((text) => text.replace(/\d+/g, '')), fix]
      .map(wordsOf)
      .join('\n');
  return keyOf(a) === keyOf(b);
}

/** The file with those of the entries that it lacks. It only adds. */
export function withEntries(
  text: string | undefined,
  entries: readonly Entry[],
): string | undefined {
  return entries.reduce((edited, { lesson, ...fields }) => {
    if (!lesson || parseEntries(edited).some((known) => isSameEntry(known, { ...fields, lesson })))
      return edited;
    const start = (edited ?? renderTemplate('memory.md')).trimEnd();
    return `${start}\n\n${renderEntry({ ...fields, lesson })}`;
  }, text);
}
