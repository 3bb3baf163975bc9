import type { Shelf } from './cache/shelf.js';
import { isFromSite, type DocsIndex, type PageEntry } from './cache/index-file.js';
import { byPriority } from './find/priority.js';
import type { LibraryDocs } from './page.js';
import { topicOf, TOPICS } from './sections.js';

const PAGES_A_TOPIC = 4;
const MOST_PAGES = 40;

/** The site's pages that a reference is made from: those asked for, then some for each topic. */
export function pagesForReference({
  pages,
  addresses,
}: Pick<DocsIndex, 'pages' | 'addresses'>): PageEntry[] {
  const site = pages.filter(isFromSite);
  const ranked = byPriority(site, ({ url, title }) => `${url} ${title}`);
  const asked = site.filter(({ url }) => addresses.includes(url));
  const topics = ranked.map((page) => topicOf(page.title));
  const telling = TOPICS.flatMap((topic) =>
    ranked.filter((_, at) => topics[at] === topic).slice(0, PAGES_A_TOPIC),
  );
  return [...new Set([...asked, ...telling, ...ranked])].slice(0, MOST_PAGES);
}

/** What a cache entry holds, as a reference takes it. */
export function docsOnShelf(index: DocsIndex, shelf: Shelf): LibraryDocs {
  const inPackage = shelf.pages(index.pages.filter((page) => !isFromSite(page)));
  const isDeclarations = ({ source }: { source: string }): boolean =>
    source.startsWith('type declarations');
  return {
    name: index.name,
    package: index.package,
    version: index.version,
    description: undefined,
    sitePages: shelf.pages(pagesForReference(index)),
    readme: inPackage.find((page) => !isDeclarations(page)),
    declarations: inPackage.find(isDeclarations),
    skipped: index.skipped.filter(({ isFault }) => isFault),
  };
}
