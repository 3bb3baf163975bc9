import { versionInUrl } from '../find/source-version.js';
import { isFromSite, type DocsIndex } from './index-file.js';
import type { CacheEntry } from './cache-entry.js';

const MIN_SHARE_OF_PAGES = 1 / 2;
const MIN_SHARE_OF_TEXT = 1 / 3;

/**
 * The version in most of an entry's URLs. It is undefined for a site's unversioned, current docs.
 */
export function versionDescribedBy({ pages }: DocsIndex): string | undefined {
  const versions = pages.filter(isFromSite).map(({ url }) => versionInUrl(url));
  const named = versions.filter((version) => version !== undefined);
  return named.length * 2 >= versions.length ? named.at(-1) : undefined;
}

/**
 * Describes what a new crawl would lose, if that is more than an ordinary docs change would. It is
 * then likelier that the site has moved, is broken, or has dropped this version.
 */
export function lossBetween(
  before: DocsIndex,
  after: DocsIndex,
  oldPlace: CacheEntry,
  newPlace: CacheEntry,
): string | undefined {
  const version = versionDescribedBy(before);
  // The few pages that `add` read do not show how the rest of their site is laid out.
  const isStillThere =
    before.method === 'pages'
      ? after.pages.some(({ url }) => versionInUrl(url) === version)
      : versionDescribedBy(after) !== undefined;
  if (version !== undefined && !isStillThere)
    return `the site no longer has its docs of version ${version}`;
  // A smaller limit is the user's own choice.
  if (after.isCut && after.maxPages < before.maxPages) return undefined;
  const [had, has] = [before.pages.filter(isFromSite), after.pages.filter(isFromSite)];
  const bytesBefore = had.reduce((sum, page) => sum + oldPlace.size(page), 0);
  const bytesAfter = has.reduce((sum, page) => sum + newPlace.size(page), 0);
  // A site may merge its pages, so a lower page count alone is not a loss.
  const hasFewPages =
    has.length < had.length * MIN_SHARE_OF_PAGES && bytesAfter < bytesBefore * 0.9;
  if (hasFewPages) return `the site now gives ${has.length} of ${had.length} pages`;
  return bytesAfter < bytesBefore * MIN_SHARE_OF_TEXT
    ? `the site now gives ${Math.round((100 * bytesAfter) / bytesBefore)}% of its text`
    : undefined;
}
