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
import type { PageReader } from './crawl/page-reader.js';
import type { DocsSubject, LibraryDocs } from './page.js';
import { renderReference } from './reference.js';

// Leaves room, within the promised 5 seconds, to load the fetcher and to give up.
const TIME_LIMIT_MS = 4300;
const MAX_PAGES_FOR_ADD = 6;

export interface DocsSettings {
  offline: boolean;
  allowPrivateHosts: boolean;
  browser?: string;
  signal?: AbortSignal;
}

export interface DocsUrls {
  urls: readonly string[];
  /** A bad URL from the user stops the run. One from a package is only skipped. */
  fromUser: boolean;
  /** These are the exact pages, so no others are looked for. */
  areExact?: boolean;
}

type SitePages = Pick<LibraryDocs, 'sitePages' | 'otherPages' | 'skipped'>;

/** Validates a URL from the user, and returns it in the normal form that the cache uses. */
export async function checkedUrl(
  href: string,
  settings: DocsSettings,
  deadline: AbortSignal,
): Promise<string> {
  try {
    const url = parseUrl(href);
    if (settings.offline || settings.allowPrivateHosts) return url.href;
    const aborted = new Promise((resolve) => deadline.addEventListener('abort', resolve));
    await Promise.race([assertPublic(url), aborted]);
    return url.href;
  } catch (error) {
    throw invalidUrl(href, error);
  }
}

/**
 * Reads the few pages that a plan needs, under one time limit. A failing site never fails the run.
 */
export class SiteReader {
  private readonly own: Settings = readSettings();
  private readonly deadline = new AbortController();
  private readonly abort = (): void => this.deadline.abort();
  private readonly timer = setTimeout(this.abort, TIME_LIMIT_MS);
  private reader: Promise<PageReader> | undefined;

  constructor(private readonly settings: DocsSettings) {
    settings.signal?.addEventListener('abort', this.abort);
  }

  private async crawl(
    subject: DocsSubject,
    { urls, areExact, fromUser }: DocsUrls,
    draft: Draft,
  ): Promise<DocsIndex> {
    const { allowPrivateHosts, browser } = this.settings;
    const policy = { ...this.own, retries: Math.min(this.own.retries, 1), allowPrivateHosts };
    this.reader ??= import('./crawl/page-reader.js').then(
      ({ PageReader }) => new PageReader(policy, this.deadline.signal, browser),
    );
    const { crawlSite } = await import('./crawl/crawl.js');
    const maxPages = Math.max(MAX_PAGES_FOR_ADD, urls.length);
    const reach = areExact ? 'urls' : 'near';
    return crawlSite(
      {
        subject,
        urls,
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
    docsUrls: DocsUrls,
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
      const index = await this.crawl(subject, docsUrls, draft);
      const sitePages = draft.pages(pagesForReference(index));
      if (kept && sitePages.length >= minPagesToKeep)
        kept.publish(index, renderReference(docsInCache(index, kept), undefined, new Date()));
      return { sitePages, skipped: index.skipped };
    } finally {
      draft.release();
      removePath(scratch);
    }
  }

  async read(subject: DocsSubject, docsUrls: DocsUrls): Promise<SitePages> {
    const { fromUser } = docsUrls;
    const check = (url: string): Promise<string> =>
      checkedUrl(url, this.settings, this.deadline.signal);
    const urls = fromUser ? await Promise.all(docsUrls.urls.map(check)) : docsUrls.urls;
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
    // Pages cached from a URL that the user gave earlier are as good as those from the recipe's URL.
    const serves = stored !== undefined && stored.sitePages.length > 0 && (isCovered || !fromUser);
    // A whole site's gaps are left to `docs fetch`, which has the time for them.
    const hasGaps = cached?.method === 'pages' && cached.skipped.some(({ isFault }) => isFault);
    if (serves && (!hasGaps || this.settings.offline)) return stored;
    if (serves && cached) {
      const again = { ...docsUrls, urls: cached.addresses, fromUser: cached.isFromUser ?? true };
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
    return this.fetch(subject, { ...docsUrls, urls }, isNewer || isWhole ? undefined : cacheEntry);
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    this.settings.signal?.removeEventListener('abort', this.abort);
    await (await this.reader)?.close();
  }
}
