import type { SkippedPage } from '../page.js';

export const FORMAT_VERSION = 2;

export type Method =
  'llms-full' | 'llms' | 'sitemap' | 'repository' | 'links' | 'pages' | 'package';

export interface PageEntry {
  url: string;
  title: string;
  /** Relative to the entry's directory. */
  file: string;
  hash: string;
  /**
   * The URL that was requested, if it is not `url`: a Markdown alternate, or a file of many pages.
   */
  from?: string;
  /** The URL of its parent page. */
  parent?: string;
  etag?: string;
  lastModified?: string;
  /** `lastmod` is from the sitemap, and `modified` from the page itself. */
  lastmod?: string;
  modified?: string;
  quality: { score: number; causes: string[] };
}

/** index.json: one version of one library. */
export interface DocsIndex {
  formatVersion: number;
  name: string;
  package: string;
  version: string;
  /** `addresses` are the URLs as they were given, and `start` is where the first one led. */
  addresses: string[];
  start?: string;
  /** Whether the URLs came from the user, not from a recipe or package. Older entries lack this. */
  isFromUser?: boolean;
  method: Method;
  /** The site generator, if the pages show it. */
  framework?: string;
  fetched: string;
  /** False if a page failed with a transient error, or if only a few pages were requested. */
  isComplete: boolean;
  /** The page limit of the crawl, and whether it was reached. */
  maxPages: number;
  isCut: boolean;
  pages: PageEntry[];
  skipped: SkippedPage[];
  moved: Record<string, string>;
}

/** Any other page is the package's own README or type declarations. */
export function isFromSite({ url }: PageEntry): boolean {
  return /^https?:/.test(url);
}

export interface Quality {
  score: number;
  causes: string[];
}

/** The mean of the pages' scores. A page that failed counts as 0. */
export function qualityOf({ pages, skipped }: DocsIndex): Quality {
  const counts = new Map<string, number>();
  for (const cause of pages.flatMap(({ quality }) =>
    quality.causes.map((text) => text.replace(/: \d.*/, '')),
  ))
    counts.set(cause, (counts.get(cause) ?? 0) + 1);
  const failed = skipped.filter(({ isFault }) => isFault).length;
  const sum = pages.reduce((total, { quality }) => total + quality.score, 0);
  const causes = [...counts]
    .sort(([, a], [, b]) => b - a)
    .map(([cause, count]) => `${cause} (${count} of ${pages.length} pages)`);
  return {
    score: Math.round(sum / Math.max(pages.length + failed, 1)),
    causes: [...(failed > 0 ? [`${failed} could not be read`] : []), ...causes.slice(0, 5)],
  };
}
