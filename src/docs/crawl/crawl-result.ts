import { parseUrl, TransientError, UnreadPageError, withoutCredentials } from '../url.js';
import { hashOf, type Draft } from '../cache/draft.js';
import type { PageEntry } from '../cache/index-file.js';
import type { SkippedPage } from '../page.js';
import { oneLine, printable, shorten } from '../../system/text.js';
import { keyOf } from './page-key.js';
import type { LoadedPage } from './page-reader.js';
import { SiteStructure } from './structure.js';

const MAX_SKIPPED = 5000;

/** The pages that a crawl has kept, and those that it has skipped with their reasons. */
export class CrawlResult {
  readonly skipped = new Map<string, SkippedPage>();
  readonly structure = new SiteStructure();
  private readonly byKey = new Map<string, PageEntry>();
  private readonly byHash = new Map<string, PageEntry>();

  constructor(readonly draft: Draft) {}

  get size(): number {
    return this.byKey.size;
  }

  get pages(): PageEntry[] {
    return [...this.byKey.values()];
  }

  at(url: URL): PageEntry | undefined {
    return this.byKey.get(keyOf(url));
  }

  readonly skip = ({ url, reason, ...marks }: SkippedPage): void => {
    const shown = shorten(oneLine(withoutCredentials(url)), 300);
    if (this.skipped.get(shown)?.isListing) return;
    if (this.skipped.size < MAX_SKIPPED || marks.isFault)
      this.skipped.set(shown, { url: shown, reason: oneLine(reason), ...marks });
  };

  /** Records why a page was not read. Any other kind of error is rethrown. */
  fail(url: string, error: unknown, isNeeded: boolean = false): void {
    if (!(error instanceof UnreadPageError)) throw error;
    const isFault = error instanceof TransientError || undefined;
    this.skip({
      url,
      reason: error.message,
      isFault,
      isMissing: (isNeeded && !isFault) || undefined,
    });
  }

  failListing(url: string, fault: TransientError): void {
    this.skip({ url, reason: fault.message, isFault: true, isListing: true });
  }

  skipOverLimit(url: string, maxPages: number): void {
    const reason = `the limit of ${maxPages} pages was reached (--max-pages)`;
    this.skip({ url, reason, isOverLimit: true });
  }

  dropOverLimit({ url, hash }: PageEntry, maxPages: number): void {
    this.byKey.delete(keyOf(new URL(url)));
    this.byHash.delete(hash);
    this.skipOverLimit(url, maxPages);
  }

  /** Parses a URL from a site. An unusable one is recorded as skipped, and gives undefined. */
  parse(href: string): URL | undefined {
    try {
      return parseUrl(href);
    } catch (error) {
      this.fail(href, error);
      return undefined;
    }
  }

  keep(entry: PageEntry): PageEntry {
    this.byKey.set(keyOf(new URL(entry.url)), entry);
    this.byHash.set(entry.hash, entry);
    if (!this.skipped.get(entry.url)?.isFault) this.skipped.delete(entry.url);
    return entry;
  }

  add(
    url: URL,
    { page, etag, lastModified }: Pick<LoadedPage, 'page' | 'etag' | 'lastModified'>,
    more: Pick<PageEntry, 'from' | 'lastmod' | 'parent'> = {},
  ): PageEntry {
    const markdown = printable(page.markdown);
    const same = this.at(url) ?? this.byHash.get(hashOf(markdown));
    if (same) throw new UnreadPageError(`it is the same page as ${same.url}`);
    const { modified, quality } = page;
    const title = shorten(oneLine(page.title), 200);
    return this.keep(
      this.draft.write(
        { url: url.href, title, etag, lastModified, modified, quality, ...more },
        markdown,
      ),
    );
  }
}
