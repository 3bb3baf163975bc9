import { parseUrl, TransientError } from '../url.js';
import type { Method } from '../cache/index-file.js';
import { Scope } from '../find/scope.js';
import { gitRefOf } from '../find/source-version.js';
import { fromLlms } from './from-llms.js';
import { readStartPage, readVersionedStartPage } from './given-pages.js';
import { keyOf } from './page-key.js';
import type { Crawl } from './job.js';
import { listedBefore, listedInRepository, listedInSitemaps } from './listings.js';
import type { Target } from './visit.js';
import { CrawlQueue } from './queue.js';

export interface Outcome {
  method: Method;
  start: URL;
  isCut?: boolean;
}

function isLlmsFile({ pathname }: URL): boolean {
  return /\/(llms[\w-]*|claude)\.txt$/.test(pathname);
}

/** Chooses how a site's pages are found, and reads them. */
export class PageDiscovery {
  private start: URL;
  private scope: Scope;
  /** The pages that were requested by URL. They are read whichever method finds the others. */
  private named: Target[];

  constructor(
    private readonly crawl: Crawl,
    private readonly given: [URL, ...URL[]],
  ) {
    this.start = given[0];
    this.scope = this.scopeOf(this.start);
    this.named = given.map((url) => ({ url, isGiven: true }));
  }

  private scopeOf(start: URL): Scope {
    const { subject, language } = this.crawl;
    const names = [subject.name, ...subject.package.replace('@', '').split('/')];
    return new Scope(
      start,
      names.map((name) => name.toLowerCase()),
      subject.version,
      language,
    );
  }

  private moveTo(start: URL): void {
    [this.start, this.scope] = [start, this.scopeOf(start)];
  }

  private async walk(method: Method, targets: Target[], followsLinks: boolean): Promise<Outcome> {
    const queue = new CrawlQueue(this.crawl, this.scope, followsLinks);
    queue.enqueue(targets);
    await queue.run(this.crawl.steps ?? []);
    if (queue.hasFailed && this.crawl.refreshes)
      throw new TransientError('its pages could not be read', false);
    return { method, start: this.start, isCut: queue.isCut };
  }

  /**
   * Adds the requested pages that an llms file left out. At the page limit, they replace others.
   */
  private async addNamed(outcome: Outcome): Promise<Outcome> {
    const { crawlResult, maxPages, isFromUser } = this.crawl;
    const isFull = outcome.method === 'llms-full';
    // A bare origin names the site and not a page, and llms-full.txt already has the whole site.
    const isSite = ({ url }: Target): boolean =>
      isFull && isFromUser === true && url.href === `${url.origin}/`;
    const missing = this.named
      .filter((page) => !isLlmsFile(page.url) && !isSite(page) && !crawlResult.at(page.url))
      .map((page) => ({ ...page, skipsAlternate: isFull }));
    const others = crawlResult.pages.filter(
      ({ url }) => !this.named.some((page) => keyOf(page.url) === keyOf(new URL(url))),
    );
    const queue = new CrawlQueue(
      { ...this.crawl, maxPages: maxPages + missing.length },
      this.scope,
      false,
    );
    queue.enqueue(missing);
    await queue.run([]);
    const excess = crawlResult.size > maxPages ? others.slice(maxPages - crawlResult.size) : [];
    for (const page of excess) crawlResult.dropOverLimit(page, maxPages);
    return { ...outcome, isCut: outcome.isCut === true || excess.length > 0 };
  }

  private async byLlms(): Promise<Outcome | undefined> {
    const found = await fromLlms(this.crawl, this.start, this.scope);
    if (!found) return undefined;
    if (found.links.length === 0)
      return { method: 'llms-full', start: this.start, isCut: found.isCut };
    const outcome = await this.walk(
      'llms',
      found.links.map((url) => ({ url })),
      false,
    );
    return this.crawl.crawlResult.size > 0 ? outcome : undefined;
  }

  /** Follows the start page through its redirects, and then to the docs of the wanted version. */
  private async enter(): Promise<void> {
    const loaded = await readStartPage(this.crawl, this.start);
    const rest = this.named.slice(1);
    this.named = loaded ? [{ url: loaded.url, isGiven: true, loaded }, ...rest] : rest;
    if (!loaded) return;
    // A start page that leads to a page further down does not narrow the docs.
    if (!this.scope.contains(loaded.url)) this.moveTo(loaded.url);
    const versioned = await readVersionedStartPage(this.crawl, loaded, this.scope);
    if (!versioned) return;
    this.moveTo(versioned.url);
    const head = { url: versioned.url, isGiven: true, loaded: versioned };
    this.named = [head, ...(this.crawl.isFromUser ? this.named : [])];
  }

  private resumeAt(start: URL, pages: readonly { url: string }[]): void {
    const cached = new Set(
      pages.flatMap(({ url }) => (URL.canParse(url) ? keyOf(new URL(url)) : [])),
    );
    const others = this.named.filter(({ url }, at) => at > 0 || cached.has(keyOf(url)));
    this.moveTo(start);
    this.named = [{ url: start, isGiven: true }, ...others];
  }

  private async byListOrLinks(previousMethod: Method | undefined): Promise<Outcome> {
    const listed = previousMethod === 'links' ? [] : await listedInSitemaps(this.crawl, this.scope);
    if (listed.length === 0)
      return this.walk('links', [...this.named, ...listedBefore(this.crawl)], true);
    const dates = new Map(listed.map(({ url, lastmod }) => [keyOf(url), lastmod]));
    const dated = this.named.map((page) => ({ ...page, lastmod: dates.get(keyOf(page.url)) }));
    return this.walk('sitemap', [...dated, ...listed], false);
  }

  async wholeSite(): Promise<Outcome> {
    const { previous, reader, isFromUser } = this.crawl;
    const earlier = previous?.method === 'package' ? undefined : previous?.start;
    if (previous && earlier) this.resumeAt(parseUrl(earlier), previous.pages);
    // The previous method is reused, unless it was a fallback after a sitemap or llms file failed.
    const previousMethod =
      earlier && !previous?.skipped.some(({ isListing }) => isListing)
        ? previous?.method
        : undefined;
    const mayUseLlms = previousMethod === undefined || previousMethod.startsWith('llms');
    const needsEntry = !earlier && !isLlmsFile(this.start);

    // For a bare origin the llms file is tried first, since the start page may then be unnecessary.
    const isOrigin = isFromUser === true && this.start.href === `${this.start.origin}/`;
    if (needsEntry && !isOrigin) await this.enter();
    await reader.fetcher.robots(this.start);
    if (gitRefOf(this.start) !== undefined && !isLlmsFile(this.start)) {
      const files = await listedInRepository(this.crawl, this.start, this.given);
      if (files.length > 0) return this.walk('repository', [...this.named, ...files], false);
    }
    let outcome = mayUseLlms ? await this.byLlms() : undefined;
    if (!outcome && needsEntry && isOrigin) {
      const { root } = this.scope;
      await this.enter();
      if (this.scope.root.href !== root.href) outcome = await this.byLlms();
    }
    return outcome ? this.addNamed(outcome) : this.byListOrLinks(previousMethod);
  }

  /** Reads the given pages and, if `reach` is `near`, the setup pages that they link to. */
  async fewPages(): Promise<Outcome> {
    const { reach, crawlResult } = this.crawl;
    const isIndex = isLlmsFile(this.start);
    const pages = this.named.filter(({ url }) => !isLlmsFile(url));
    await this.walk('pages', pages, reach === 'near');
    if (isIndex || (reach === 'near' && crawlResult.size < 2)) await this.byLlms();
    return { method: 'pages', start: this.start };
  }
}
