import { CacheEntry } from '../../docs/cache/cache-entry.js';
import { docsInCache } from '../../docs/choose-pages.js';
import { prerequisitesIn } from '../../docs/find/prerequisites.js';
import type { DocsContext } from './context.js';
import { tryFetch } from './fetch-one.js';
import type { FetchedDocs } from './options.js';
import { askForUrl } from './sources.js';

/**
 * Fetches the docs of a library's prerequisites. One without a known URL gets a warning instead.
 */
export async function fetchPrerequisites(
  { name, directory = '' }: FetchedDocs,
  urls: Map<string, string[]>,
  seen: Set<string>,
  context: DocsContext,
): Promise<FetchedDocs[]> {
  const { CATALOG, findEntry, spellingsOf } = await import('../../recipes/catalog/index.js');
  const cacheEntry = new CacheEntry(directory);
  const index = cacheEntry.index();
  if (!index) return [];
  const { sitePages, readme } = docsInCache(index, cacheEntry);
  const known = new Map([
    ...[...urls.keys()].map((other) => [other, other] as const),
    ...[...spellingsOf(CATALOG)].map(([word, entry]) => [word, entry.name] as const),
  ]);
  const required = (findEntry(CATALOG, name)?.requires ?? []).map((other) => ({
    name: other,
    url: undefined,
  }));
  const fetched: FetchedDocs[] = [];
  for (const other of [
    ...required,
    ...prerequisitesIn([...sitePages, ...(readme ? [readme] : [])], known),
  ]) {
    if (seen.has(other.name) || other.name === index.package) continue;
    seen.add(other.name);
    // A word that only looks like a package must not start a crawl of whoever owns that name.
    const isKnown = findEntry(CATALOG, other.name) !== undefined;
    const given =
      urls.get(other.name) ??
      [other.url ?? (isKnown ? [] : await askForUrl(other.name, context))].flat();
    const docs =
      isKnown || given.length > 0
        ? await tryFetch({ name: other.name }, given, context)
        : undefined;
    const message = `The docs of ${name} name ${other.name} as a prerequisite. For its docs, run: fam-integrate docs fetch ${other.name} --url URL`;
    if (docs && !docs.error) fetched.push({ ...docs, requiredBy: name });
    else context.emit({ type: 'warning', message });
  }
  return fetched;
}
