import { bestMatch, type Match } from '../../dependencies/match.js';
import type { Dependency } from '../../dependencies/read.js';
import { qualityOf } from '../../docs/cache/index-file.js';
import { versionDescribedBy } from '../../docs/cache/losses.js';
import type { SearchHit } from '../../docs/search/search.js';
import type { Cached } from '../../docs/cache/cache-entry.js';
import { readSettings } from '../../settings/settings.js';
import { IntegrateError } from '../../system/errors.js';
import { readText } from '../../system/text-file.js';
import {
  hasName,
  cachedDocs,
  dependenciesOf,
  parseSpec,
  parseSpecs,
  versionsOf,
  type LibrarySpec,
} from './names.js';
import { outcomeOf, type DocsOptions, type Outcome } from './options.js';

export interface ListedDocs {
  name: string;
  version: string | undefined;
  directory?: string;
  reference?: string;
  pages?: number;
  fetched?: string;
  quality?: number;
  /** These are set only with `verbose`. */
  details?: {
    source: string | undefined;
    method: string;
    framework: string | undefined;
    describes: string | undefined;
    complete: boolean;
    bytes: number;
    skipped: number;
    causes: string[];
  };
  /**
   * These are set only for a dependency: how well the cache matches it, and the command to fix that.
   */
  ecosystem?: Dependency['ecosystem'];
  framework?: boolean;
  status?: Match;
  cachedVersion?: string;
  command?: string;
}

function detailsOf({ cacheEntry, index }: Cached): ListedDocs['details'] {
  return {
    source: index.start ?? index.addresses[0],
    method: index.method,
    framework: index.framework,
    describes: index.method === 'package' ? index.version : versionDescribedBy(index),
    complete: index.isComplete,
    bytes: index.pages.reduce((sum, page) => sum + cacheEntry.size(page), 0),
    skipped: index.skipped.length,
    causes: qualityOf(index).causes,
  };
}

function listed(entry: Cached, isVerbose: boolean = false): ListedDocs {
  const {
    cacheEntry: { directory, reference },
    index,
  } = entry;
  const { name, version, pages, fetched } = index;
  return {
    name,
    version,
    directory,
    reference,
    pages: pages.length,
    fetched,
    quality: qualityOf(index).score,
    details: isVerbose ? detailsOf(entry) : undefined,
  };
}

function nearest(
  entries: readonly Cached[],
  wanted: string | undefined,
): { match: Match; entry?: Cached } {
  const { match, version } = bestMatch(
    wanted,
    entries.map(({ index }) => index.version),
  );
  return { match, entry: entries.find(({ index }) => index.version === version) };
}

function dependencyStatus(
  { name, version, ecosystem, isFramework }: Dependency,
  all: readonly Cached[],
  isVerbose: boolean | undefined,
): ListedDocs {
  const { match, entry } = nearest(
    all.filter((other) => hasName(other, name)),
    version,
  );
  const href = ecosystem === 'pypi' ? ' --url URL' : '';
  return {
    ...(entry && listed(entry, isVerbose)),
    name,
    version,
    ecosystem,
    framework: isFramework,
    status: match,
    cachedVersion: entry?.index.version,
    command:
      match === 'exact'
        ? undefined
        : `fam-integrate docs fetch ${name}${version ? `@${version}` : ''}${href}`,
  };
}

/** Lists the cache, or with `deps` how well it matches the project's dependencies. Never throws. */
export function listDocs({
  libraries,
  cwd,
  deps,
  verbose,
}: DocsOptions & { verbose?: boolean } = {}): Promise<
  Outcome<{ libraries: ListedDocs[]; warnings: string[] }>
> {
  return outcomeOf({ libraries: [] as ListedDocs[], warnings: [] as string[] }, async (body) => {
    const named = parseSpecs(libraries);
    const { cacheDirectory } = readSettings();
    const all = cachedDocs(cacheDirectory, (message) => body.warnings.push(message));
    const chosen =
      named.length > 0 ? named.flatMap((word) => versionsOf(all, word, cacheDirectory)) : all;
    body.libraries = deps
      ? (await dependenciesOf(cwd, true)).map((dependency) =>
          dependencyStatus(dependency, all, verbose),
        )
      : chosen.map((entry) => listed(entry, verbose));
  });
}

/** Picks the matching cached version that is nearest to the project's, or else the newest. */
export async function oneVersion(
  all: readonly Cached[],
  word: LibrarySpec,
  cache: string,
  cwd: string | undefined,
): Promise<Cached> {
  const versions = versionsOf(all, word, cache);
  if (versions.length === 1) return versions[0];
  const own = (await dependenciesOf(cwd)).find(({ name }) => hasName(versions[0], name));
  return (own?.version !== undefined && nearest(versions, own.version).entry) || versions[0];
}

export interface SearchOptions extends DocsOptions {
  query: string;
  limit?: number | string;
}

async function entriesToSearch({
  libraries,
  cwd,
  deps,
  all: isWhole,
}: DocsOptions): Promise<Cached[]> {
  const { cacheDirectory } = readSettings();
  const all = cachedDocs(cacheDirectory);
  const named = parseSpecs(libraries);
  if (all.length === 0 && named.length === 0)
    throw new IntegrateError(
      'not-cached',
      'The cache has no docs yet.',
      'Run: fam-integrate docs fetch LIBRARY',
    );
  if (isWhole && named.length === 0) return all;
  const own = deps ? await dependenciesOf(cwd, true) : undefined;
  const names = all
    .filter((entry) => own?.some(({ name }) => hasName(entry, name)) ?? true)
    .map(({ index }) => index.package);
  const words = named.length > 0 ? named : [...new Set(names)].map((name) => ({ name }));
  return Promise.all(words.map((word) => oneVersion(all, word, cacheDirectory, cwd)));
}

/** The best sections for a query, from one version of each library unless `all` is set. Never throws. */
export function searchDocs(
  options: SearchOptions,
): Promise<Outcome<{ query: string; results: SearchHit[] }>> {
  const { query, limit = 10 } = options;
  return outcomeOf({ query, results: [] as SearchHit[] }, async (body) => {
    const { search, termsOf } = await import('../../docs/search/search.js');
    if (termsOf(query).length === 0) {
      throw new IntegrateError(
        'invalid-query',
        `The query ${JSON.stringify(query)} has no word.`,
        'Write it as in: fam-integrate docs search "dark theme"',
      );
    }
    if (!/^[1-9]\d{0,2}$/.test(String(limit))) {
      throw new IntegrateError(
        'invalid-option',
        `--limit ${JSON.stringify(limit)} is not a number from 1 to 999.`,
        'Write it as in: --limit 10',
      );
    }
    body.results = search(await entriesToSearch(options), query, Number(limit));
  });
}

/** A library's reference. Never throws. */
export function showDocs({
  library,
  cwd,
}: {
  library: string;
  cwd?: string;
}): Promise<Outcome<Partial<ListedDocs> & { text?: string }>> {
  return outcomeOf({}, async (body) => {
    const word = parseSpec(library);
    const { cacheDirectory } = readSettings();
    const entry = await oneVersion(cachedDocs(cacheDirectory), word, cacheDirectory, cwd);
    const text = readText(entry.cacheEntry.reference);
    if (text === undefined)
      throw new IntegrateError(
        'not-cached',
        `${entry.cacheEntry.reference} is missing.`,
        `Run: fam-integrate docs update ${library}`,
      );
    Object.assign(body, listed(entry), { text });
  });
}
