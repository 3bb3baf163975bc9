import semver from 'semver';
import { CacheEntry, type Cached } from '../../docs/cache/cache-entry.js';
import { IntegrateError } from '../../system/errors.js';
import { shorten } from '../../system/text.js';
import { packageForCommonName } from '../../dependencies/common-names.js';
import type { Dependency } from '../../dependencies/read.js';

const NAME = /^@?[A-Za-z\d][\w.~-]*(?:\/[A-Za-z\d_][\w.~-]*)*$/;
const VERSION = /^[A-Za-z\d][\w.+!-]*$/;
// A version given as a separate word must not look like a package name, such as 7zip-bin or next.
const VERSION_WORD = /^(latest|[~^]?v?\d+(\.[x*])*|[~^]?v?\d+\.\d[\w.+!*-]*)$/;

export interface LibrarySpec {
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

export function parseSpec(word: string): LibrarySpec {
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
export function parseSpecs(words: readonly string[] = []): LibrarySpec[] {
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
      library = parseSpec(word).version === undefined ? word : undefined;
      joined.push(word);
    }
  }
  return [...new Set(joined)].map(parseSpec);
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

/** Lists the cache by name, newest first. An entry in a newer format is skipped with a warning. */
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

export function hasName({ index }: Cached, name: string): boolean {
  return [index.name, index.package].some((own) => own.toLowerCase() === name.toLowerCase());
}

/** The cached versions that match a spec, newest first. It throws if there are none. */
export function versionsOf(
  all: readonly Cached[],
  { name, version }: LibrarySpec,
  cache: string,
): [Cached, ...Cached[]] {
  // This throws if the library is cached in a newer format.
  for (const cacheEntry of CacheEntry.all(cache, name))
    if (!all.some((entry) => entry.cacheEntry.directory === cacheEntry.directory))
      cacheEntry.index();
  const intended = all.some((entry) => hasName(entry, name))
    ? name
    : (packageForCommonName(name) ?? name);
  const own = all.filter((entry) => hasName(entry, intended));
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

/** Outside a project there are no dependencies. That is an error only if `areNeeded` is set. */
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
