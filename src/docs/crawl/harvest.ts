import { parseAddress, PassingFault, UnreadPage, withoutCredentials } from '../address.js';
import { hashOf, type Draft } from '../cache/draft.js';
import type { PageEntry } from '../cache/index-file.js';
import type { SkippedPage } from '../page.js';
import { oneLine, printable, shorten } from '../../system/text.js';
import type { Reading } from './reader.js';

const MOST_SKIPPED = 5000;

/** One spelling for the many that name a page. */
export function keyOf(url: URL): string {
  const query = [...url.searchParams].filter(([name]) => !/^(utm_|ref$|fbclid$|gclid$)/.test(name));
  const path = url.pathname.replace(/(\/index)?(\.html?|\.md)?\/?$/, '');
  return `${url.host.replace(/^www\./, '')}${path}?${new URLSearchParams(query).toString()}${url.hash}`;
}

/** What a crawl has kept, and what it has left out and why. */
export class Harvest {
  readonly skipped = new Map<string, SkippedPage>();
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
    if (this.skipped.size < MOST_SKIPPED || marks.isFault)
      this.skipped.set(shown, { url: shown, reason: oneLine(reason), ...marks });
  };

  /** Notes why a page was not read. Any other error is thrown on. */
  fail(url: string, error: unknown): void {
    if (!(error instanceof UnreadPage)) throw error;
    this.skip({ url, reason: error.message, isFault: error instanceof PassingFault || undefined });
  }

  /** An address from a site, or `undefined` once it is noted as unusable. */
  parse(address: string): URL | undefined {
    try {
      return parseAddress(address);
    } catch (error) {
      this.fail(address, error);
      return undefined;
    }
  }

  keep(entry: PageEntry): PageEntry {
    this.byKey.set(keyOf(new URL(entry.url)), entry);
    this.byHash.set(entry.hash, entry);
    return entry;
  }

  add(
    url: URL,
    { page, etag, lastModified }: Pick<Reading, 'page' | 'etag' | 'lastModified'>,
    more: Pick<PageEntry, 'from' | 'lastmod'> = {},
  ): PageEntry {
    const markdown = printable(page.markdown);
    const same = this.at(url) ?? this.byHash.get(hashOf(markdown));
    if (same) throw new UnreadPage(`it is the same page as ${same.url}`);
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
