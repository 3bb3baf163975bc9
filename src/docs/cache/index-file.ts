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
  /** What was asked for, where that is not `url`: a twin, or a file that holds many pages. */
  from?: string;
  /** The URL of the page that it stands under. */
  parent?: string;
  etag?: string;
  lastModified?: string;
  /** From the sitemap, and from the page itself. */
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
  /** As they were given, and where the first of them led. */
  addresses: string[];
  start?: string;
  /** The addresses are the user's, and not a recipe's or a package's. Absent in older entries. */
  isFromUser?: boolean;
  method: Method;
  /** What built the site, where its pages show that. */
  framework?: string;
  fetched: string;
  /** Nothing was left out for a passing fault, or because only a few pages were wanted. */
  isComplete: boolean;
  /** The limit that it was read under, and whether that cut it short. */
  maxPages: number;
  isCut: boolean;
  pages: PageEntry[];
  skipped: SkippedPage[];
  moved: Record<string, string>;
}

/** The others are the package's own README and type declarations. */
export function isFromSite({ url }: PageEntry): boolean {
  return /^https?:/.test(url);
}

export interface Quality {
  score: number;
  causes: string[];
}

/** The mean of the pages' scores, less a share for the pages that failed. */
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
