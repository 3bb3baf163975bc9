import type { CacheEntry } from './cache/cache-entry.js';
import { isFromSite, type DocsIndex, type PageEntry } from './cache/index-file.js';
import { byPriority } from './find/priority.js';
import type { LibraryDocs, SkippedPage } from './page.js';
import { topicOf, TOPICS } from './sections.js';

const PAGES_PER_TOPIC = 4;
const MAX_PAGES = 40;

/** Chooses the pages for a reference: those that were requested, then a few for each topic. */
export function pagesForReference({
  pages,
  addresses,
}: Pick<DocsIndex, 'pages' | 'addresses'>): PageEntry[] {
  const site = pages.filter(isFromSite);
  const ranked = byPriority(site, ({ url, title }) => `${url} ${title}`);
  const asked = site.filter(({ url }) => addresses.includes(url));
  const topics = ranked.map((page) => topicOf(page.title));
  const significant = TOPICS.flatMap((topic) =>
    ranked.filter((_, at) => topics[at] === topic).slice(0, PAGES_PER_TOPIC),
  );
  return [...new Set([...asked, ...significant, ...ranked])].slice(0, MAX_PAGES);
}

/** The pages of the docs that are missing from the entry. Pages excluded by a rule do not count. */
function unreadPages({ addresses, pages, skipped }: DocsIndex): SkippedPage[] {
  const unread = skipped.filter(
    ({ url, isFault, isMissing, isOverLimit }) =>
      isFault ?? isMissing ?? isOverLimit ?? (addresses.includes(url) && !pages.some(isFromSite)),
  );
  if (unread.length > 0 || pages.some(isFromSite)) return byPriority(unread, ({ url }) => url);
  return addresses.map((url) => ({ url, reason: 'only the package was read' }));
}

/** Loads an entry's site pages in the form that `renderReference` takes. */
export function siteDocs(
  index: DocsIndex,
  cacheEntry: CacheEntry,
): Pick<LibraryDocs, 'sitePages' | 'otherPages' | 'skipped'> {
  const chosen = new Set(pagesForReference(index));
  return {
    sitePages: cacheEntry.pages([...chosen]),
    *otherPages() {
      for (const page of index.pages)
        if (isFromSite(page) && !chosen.has(page)) yield* cacheEntry.pages([page]);
    },
    skipped: unreadPages(index),
  };
}

/** Loads a whole cache entry in the form that `renderReference` takes. */
export function docsInCache(index: DocsIndex, cacheEntry: CacheEntry): LibraryDocs {
  const inPackage = cacheEntry
    .pages(index.pages.filter((page) => !isFromSite(page)))
    .map((page) => ({ ...page, version: index.version }));
  const isDeclarations = ({ source }: { source: string }): boolean =>
    source.startsWith('type declarations');
  return {
    name: index.name,
    package: index.package,
    version: index.version,
    description: undefined,
    ...siteDocs(index, cacheEntry),
    readme: inPackage.find((page) => !isDeclarations(page)),
    declarations: inPackage.find(isDeclarations),
  };
}
