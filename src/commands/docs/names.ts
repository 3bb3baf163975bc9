import semver from 'semver';
import { CacheEntry, type Cached } from '../../docs/cache/cache-entry.js';
import { IntegrateError } from '../../system/errors.js';
import { shorten } from '../../system/text.js';
import { packageCalled } from '../../dependencies/common-names.js';
import type { Dependency } from '../../dependencies/read.js';

const NAME = /^@?[A-Za-z\d][\w.~-]*(?:\/[A-Za-z\d_][\w.~-]*)*$/;
const VERSION = /^[A-Za-z\d][\w.+!-]*$/;
// As a word of its own it must be no package's name, as 7zip-bin and next are.
const VERSION_WORD = /^(latest|[~^]?v?\d+(\.[x*])*|[~^]?v?\d+\.\d[\w.+!*-]*)$/;

export interface Named {
  name: string;
  /** A version, a range or a tag. */
  version?: string;
}

function invalid(field: 'name' | 'version', value: string, example: string): IntegrateError {
  return new IntegrateError(
    `invalid-${field}`,
    `The ${field === 'name' ? 'library name' : field} ${JSON.stringify(shorten(value, 80))} is not valid.`,
    `Write it as in: ${example}`,
  );
}

export function parseNamed(word: string): Named {
  const [, name = '', version] = /^(@?[^@]*)(?:@(.*))?$/s.exec(word) ?? [];
  if (!NAME.test(name) || name.includes('..') || name.length > 214 || /^@[^/]*$/.test(name)) {
    throw invalid('name', name || word, 'acme-ui, or @acme/ui@1.2.0');
  }
  const isUsable =
    version === undefined ||
    (version.length <= 64 &&
      !version.includes('..') &&
      (VERSION.test(version) || (version !== '' && semver.validRange(version))));
  if (!isUsable) throw invalid('version', version, `${name}@1.2.0`);
  return { name, version: version?.replace(/^v(?=\d)/, '') };
}

/** Commas separate as spaces do. A version may follow its library as a word of its own. */
export function parseNames(words: readonly string[] = []): Named[] {
  const given = words.flatMap((word) =>
    word.includes(',')
      ? word
          .split(',')
          .map((part) => part.trim())
          .filter(Boolean)
      : word,
  );
  const joined: string[] = [];
  let library: string | undefined;
  for (const word of given) {
    if (library !== undefined && VERSION_WORD.test(word)) {
      if (joined.at(-1) === library) joined.pop();
      joined.push(`${library}@${word}`);
    } else {
      library = parseNamed(word).version === undefined ? word : undefined;
      joined.push(word);
    }
  }
  return [...new Set(joined)].map(parseNamed);
}

export function isPlainVersion(version: string): boolean {
  return VERSION.test(version);
}

function newestFirst(a: Cached, b: Cached): number {
  const [first, second] = [a, b].map(
    ({ index }) => semver.coerce(index.version, { includePrerelease: true }) ?? '0.0.0',
  );
  return (
    a.index.name.localeCompare(b.index.name) || semver.rcompare(first as string, second as string)
  );
}

/** The cache, by name and newest first. What a newer release wrote is left out, and said. */
export function cachedDocs(
  cache: string,
  warn: (message: string) => void = () => undefined,
): Cached[] {
  return CacheEntry.all(cache)
    .flatMap((cacheEntry) => {
      try {
        const index = cacheEntry.index();
        return index ? [{ cacheEntry, index }] : [];
      } catch (error) {
        warn((error as Error).message);
        return [];
      }
    })
    .sort(newestFirst);
}

export function answersTo({ index }: Cached, name: string): boolean {
  return [index.name, index.package].some((own) => own.toLowerCase() === name.toLowerCase());
}

/** The cached versions that a word means, newest first. Never empty. */
export function versionsOf(
  all: readonly Cached[],
  { name, version }: Named,
  cache: string,
): [Cached, ...Cached[]] {
  // Throws where it is there, in a newer format.
  for (const cacheEntry of CacheEntry.all(cache, name))
    if (!all.some((entry) => entry.cacheEntry.directory === cacheEntry.directory))
      cacheEntry.index();
  const meant = all.some((entry) => answersTo(entry, name)) ? name : (packageCalled(name) ?? name);
  const own = all.filter((entry) => answersTo(entry, meant));
  const exact = own.filter(({ index }) => index.version === version);
  const [first, ...rest] =
    exact.length > 0
      ? exact
      : own.filter(
          ({ index }) => version === undefined || semver.satisfies(index.version, version),
        );
  if (first) return [first, ...rest];
  const word = version === undefined ? name : `${name}@${version}`;
  const others =
    own.length > 0 ? ` It has ${own.map(({ index }) => index.version).join(', ')}.` : '';
  throw new IntegrateError(
    'not-cached',
    `The cache has no docs for ${word}.${others}`,
    `Run: fam-integrate docs fetch ${word}`,
  );
}

/** Outside a project there are none, which matters only where they were asked for. */
export async function dependenciesOf(
  cwd: string = '.',
  areNeeded: boolean = false,
): Promise<Dependency[]> {
  const { readDependencies } = await import('../../dependencies/read.js');
  return readDependencies(cwd).catch((error: unknown) => {
    if (areNeeded) throw error;
    return [];
  });
}
