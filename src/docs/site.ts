import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readSettings, type Settings } from '../settings/settings.js';
import { removePath } from '../system/files.js';
import { assertPublic, invalidUrl, parseUrl, withoutCredentials } from './url.js';
import { Draft } from './cache/draft.js';
import type { DocsIndex } from './cache/index-file.js';
import { CacheEntry } from './cache/cache-entry.js';
import { docsInCache, pagesForReference, siteDocs } from './choose-pages.js';
import type { Reader } from './crawl/reader.js';
import type { DocsSubject, LibraryDocs } from './page.js';
import { renderReference } from './reference.js';

// Leaves room, within the promised 5 seconds, to load the fetcher and to give up.
const TIME_LIMIT_MS = 4300;
const FEW_PAGES = 6;

export interface DocsSettings {
  offline: boolean;
  allowPrivateHosts: boolean;
  browser?: string;
  signal?: AbortSignal;
}

export interface DocsUrls {
  urls: readonly string[];
  /** A bad address from the user stops the run; one from a package is only skipped. */
  fromUser: boolean;
  /** They are the very pages, so no others are looked for. */
  areExact?: boolean;
}

type SitePages = Pick<LibraryDocs, 'sitePages' | 'otherPages' | 'skipped'>;

/** An address from the user, in the one spelling that the cache knows it by. */
export async function checkedUrl(
  address: string,
  settings: DocsSettings,
  deadline: AbortSignal,
): Promise<string> {
  try {
    const url = parseUrl(address);
    if (settings.offline || settings.allowPrivateHosts) return url.href;
    const givenUp = new Promise((resolve) => deadline.addEventListener('abort', resolve));
    await Promise.race([assertPublic(url), givenUp]);
    return url.href;
  } catch (error) {
    throw invalidUrl(address, error);
  }
}

/** The few pages that a plan needs, for all of its libraries within one time limit. A failing site fails nothing. */
export class SiteReader {
  private readonly own: Settings = readSettings();
  private readonly deadline = new AbortController();
  private readonly giveUp = (): void => this.deadline.abort();
  private readonly timer = setTimeout(this.giveUp, TIME_LIMIT_MS);
  private reader: Promise<Reader> | undefined;

  constructor(private readonly settings: DocsSettings) {
    settings.signal?.addEventListener('abort', this.giveUp);
  }

  private async crawl(
    subject: DocsSubject,
    { urls, areExact, fromUser }: DocsUrls,
    draft: Draft,
  ): Promise<DocsIndex> {
    const { allowPrivateHosts, browser } = this.settings;
    const policy = { ...this.own, retries: Math.min(this.own.retries, 1), allowPrivateHosts };
    this.reader ??= import('./crawl/reader.js').then(
      ({ Reader }) => new Reader(policy, this.deadline.signal, browser),
    );
    const { crawlSite } = await import('./crawl/crawl.js');
    const maxPages = Math.max(FEW_PAGES, urls.length);
    const reach = areExact ? 'addresses' : 'near';
    return crawlSite(
      {
        subject,
        addresses: urls,
        isFromUser: fromUser,
        reach,
        maxPages,
        language: this.own.language,
      },
      await this.reader,
      draft,
    );
  }

  private async fetch(
    subject: DocsSubject,
    addresses: DocsUrls,
    cacheEntry: CacheEntry | undefined,
    minPagesToKeep: number = 1,
  ): Promise<SitePages> {
    const scratch = mkdtempSync(join(tmpdir(), 'fam-integrate-'));
    let kept: Draft | undefined;
    try {
      kept = cacheEntry && Draft.tryOpen(cacheEntry);
    } catch {
      // A cache that cannot be written costs only a second download.
    }
    const draft = kept ?? Draft.tryOpen(new CacheEntry(join(scratch, 'docs')));
    if (!draft) throw new Error(`${scratch} is new, yet locked.`);
    try {
      const index = await this.crawl(subject, addresses, draft);
      const sitePages = draft.pages(pagesForReference(index));
      if (kept && sitePages.length >= minPagesToKeep)
        kept.publish(index, renderReference(docsInCache(index, kept), undefined, new Date()));
      return { sitePages, skipped: index.skipped };
    } finally {
      draft.release();
      removePath(scratch);
    }
  }

  async read(subject: DocsSubject, addresses: DocsUrls): Promise<SitePages> {
    const { fromUser } = addresses;
    const check = (url: string): Promise<string> =>
      checkedUrl(url, this.settings, this.deadline.signal);
    const urls = fromUser ? await Promise.all(addresses.urls.map(check)) : addresses.urls;
    const cacheEntry = CacheEntry.of(this.own.cacheDirectory, subject.package, subject.version);
    let cached: DocsIndex | undefined;
    let isNewer = false;
    try {
      cached = cacheEntry.index();
    } catch {
      isNewer = true;
    }
    const stored =
      cached && siteDocs({ ...cached, addresses: [...urls, ...cached.addresses] }, cacheEntry);
    const isCovered = urls.every(
      (url) => cached?.addresses.includes(url) || cached?.pages.some((page) => page.url === url),
    );
    // What an earlier run read, at an address that its user gave, serves as well as the recipe's.
    const serves = stored !== undefined && stored.sitePages.length > 0 && (isCovered || !fromUser);
    // A whole site's gaps are left to `docs fetch`, which has the time for them.
    const hasGaps = cached?.method === 'pages' && cached.skipped.some(({ isFault }) => isFault);
    if (serves && (!hasGaps || this.settings.offline)) return stored;
    if (serves && cached) {
      const again = { ...addresses, urls: cached.addresses, fromUser: cached.isFromUser ?? true };
      const fetched = await this.fetch(subject, again, cacheEntry, stored.sitePages.length);
      return fetched.sitePages.length >= stored.sitePages.length ? fetched : stored;
    }
    if (this.settings.offline || urls.length === 0) {
      const reason = 'the run was offline, and it is not in the cache';
      return {
        sitePages: [],
        skipped: urls.map((url) => ({ url: withoutCredentials(url), reason })),
      };
    }
    // A few pages never replace a whole site.
    const isWhole = cached !== undefined && !['pages', 'package'].includes(cached.method);
    return this.fetch(subject, { ...addresses, urls }, isNewer || isWhole ? undefined : cacheEntry);
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    this.settings.signal?.removeEventListener('abort', this.giveUp);
    await (await this.reader)?.close();
  }
}
