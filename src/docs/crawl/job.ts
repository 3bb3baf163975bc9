import type { Step } from '../cache/draft.js';
import type { DocsIndex } from '../cache/index-file.js';
import type { DocsSubject } from '../page.js';
import type { CrawlResult } from './crawl-result.js';
import type { Reader } from './reader.js';

export interface CrawlJob {
  subject: DocsSubject;
  /** The first says where the docs are. All are read. */
  addresses: readonly string[];
  /** A user's addresses are read as they are, where a recipe's may give way to the current docs. */
  isFromUser?: boolean;
  /** The whole site; the set-up pages near the addresses; or only the addresses. */
  reach: 'site' | 'near' | 'addresses';
  maxPages: number;
  language: string;
  previous?: DocsIndex;
  /** Ask whether the previous pages have changed, where else they are simply kept. */
  refreshes?: boolean;
  /** What an interrupted run got through. */
  steps?: readonly Step[];
  onProgress?: (done: number, total: number) => void;
}

/** What the parts of one crawl share. */
export interface Crawl extends CrawlJob {
  reader: Reader;
  crawlResult: CrawlResult;
  moved: Record<string, string>;
}
