import type { Step } from '../cache/draft.js';
import type { DocsIndex } from '../cache/index-file.js';
import type { DocsSubject } from '../page.js';
import type { CrawlResult } from './crawl-result.js';
import type { PageReader } from './page-reader.js';

export interface CrawlJob {
  subject: DocsSubject;
  /** All of these are read. The first one sets the scope of the crawl. */
  urls: readonly string[];
  /** The user's URLs are read as they are. A recipe's may fall back to the current docs. */
  isFromUser?: boolean;
  /**
   * `site` reads the whole site, `near` adds linked setup pages to the URLs, and `urls` reads only
   * those.
   */
  reach: 'site' | 'near' | 'urls';
  maxPages: number;
  language: string;
  previous?: DocsIndex;
  /** Whether to ask if the previous pages have changed. Otherwise they are simply kept. */
  refreshes?: boolean;
  /** The steps that an interrupted run had finished. */
  steps?: readonly Step[];
  onProgress?: (done: number, total: number) => void;
}

/** The state that the parts of one crawl share. */
export interface Crawl extends CrawlJob {
  reader: PageReader;
  crawlResult: CrawlResult;
  moved: Record<string, string>;
}
