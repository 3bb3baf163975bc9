import semver from 'semver';
import type { Answer } from '../prompts/answers.js';
import { ownFile } from '../system/own-package.js';
import { shorten } from '../system/text.js';
import { parseEntries, type MemoryEntry } from './entry.js';

const SHIPPED_FILE = 'references/common-integrations-edge-cases.md';

export interface LibraryIdentity {
  name: string;
  package: string;
  version: string;
  angularMajor: number;
}

/** What team memory and the shipped edge cases say about one library. */
export interface LibraryMemory {
  entries: MemoryEntry[];
  /** The id of each repair that was needed before. */
  repairs: string[];
  answers: Answer[];
  /** For the plan. */
  notes: string[];
  warnings: string[];
}

function isAbout({ library }: MemoryEntry, subject: LibraryIdentity): boolean {
  const words = library.toLowerCase().split(/[\s,:;()`*]+/);
  return [subject.name, subject.package].some((name) =>
    words.some((word) => word.replace(/(?<=.)@.*/, '') === name.toLowerCase()),
  );
}

/** People write "20", "19 to 22" or "v21+". An entry without a number applies to every major. */
function coversAngular({ angular }: MemoryEntry, major: number): boolean {
  const majors = [...angular.matchAll(/(?<![\d.])\d+/g)].map(Number);
  if (majors.length === 0) return true;
  const isOpen = /\+|later|newer|>/.test(angular);
  return major >= Math.min(...majors) && (isOpen || major <= Math.max(...majors));
}

function isSameMajor({ version }: MemoryEntry, subject: LibraryIdentity): boolean {
  const known = semver.parse(version);
  const line = known && (known.major > 0 ? `${known.major}.x` : `0.${known.minor}.x`);
  return line !== null && semver.satisfies(subject.version, line, { includePrerelease: true });
}

function failureWarning({ library, version, angular, problem, cause, date }: MemoryEntry): string {
  return `Known failure: ${library} ${version} on Angular ${angular} (${date}). ${shorten(`${problem} ${cause}`, 300)}`;
}

export function recall(team: readonly MemoryEntry[], subject: LibraryIdentity): LibraryMemory {
  const own = team.filter((entry) => isAbout(entry, subject));
  const shipped = parseEntries(ownFile(SHIPPED_FILE)).filter(
    (entry) => isAbout(entry, subject) && coversAngular(entry, subject.angularMajor),
  );
  const current = own.filter(
    (entry) => coversAngular(entry, subject.angularMajor) && isSameMajor(entry, subject),
  );
  const repairs = current.flatMap(({ lesson, fix }) =>
    lesson?.kind === 'repair' ? [{ when: lesson.when, fix }] : [],
  );
  const failures = [
    ...current.filter(({ lesson }) => lesson?.kind === 'failure').slice(-1),
    // The recipes handle every shipped case that has a fix. The others have "Fix: None".
    ...shipped.filter(({ fix }) => /^none\b/i.test(fix)),
  ];
  return {
    entries: [...own.toReversed(), ...shipped],
    repairs: repairs.map(({ when }) => when),
    answers: own
      .toReversed()
      .flatMap(({ lesson }) =>
        lesson?.kind === 'answer' && lesson.reply !== undefined
          ? [{ pattern: lesson.question, reply: lesson.reply, exact: true }]
          : [],
      ),
    notes: [
      ...new Set(repairs.map(({ fix }) => `From team memory, before the first build: ${fix}`)),
      ...own
        .filter(({ lesson }) => !lesson)
        .map(({ problem, fix }) =>
          shorten(`Your team wrote: ${problem}${fix && ` Fix: ${fix}`}`, 400),
        ),
    ],
    warnings: failures.map(failureWarning),
  };
}
