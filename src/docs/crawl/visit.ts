import { HttpError, parseUrl, TransientError, UnreadPage } from '../url.js';
import { whyNotAPage, whyNotDocs } from '../authenticity.js';
import type { PageEntry } from '../cache/index-file.js';
import { priorityOf, SET_UP_PRIORITY } from '../find/priority.js';
import type { Scope } from '../find/scope.js';
import { MAX_FORWARDING_CHARACTERS, readGiven } from './given-pages.js';
import { keyOf } from './page-key.js';
import type { Crawl } from './job.js';
import { validatorsOf, type Reading } from './reader.js';
import { ScriptedPages } from './scripted-pages.js';
import { MarkdownAlternates } from './markdown-alternates.js';

export interface Target {
  url: URL;
  lastmod?: string;
  /** One of the addresses that the crawl was given. */
  isGiven?: boolean;
  /** Where it has been read already, on the way to the scope. */
  reading?: Reading;
  /** It is the only page to be read, so a search for the site's Markdown would not pay. */
  skipsTwin?: boolean;
}

export interface Visited {
  page?: PageEntry;
  links: string[];
  /** Where a page only sends the reader on. */
  onward?: string;
  /** Whether the site failed, where it was asked. */
  hasFailed?: boolean;
  /** The page was kept, though a part of it did not arrive. */
  isPartial?: boolean;
}

/** Decides for each address whether to ask for it, in which form, and whether to keep it. */
export class Visitor {
  private readonly alternates: MarkdownAlternates;
  private readonly scripted: ScriptedPages;
  /** The pages that the previous crawl could not read whole. */
  private readonly faulty: Set<string>;
  /** Canonical URLs that have no page of their own, and name the variants of one. */
  private readonly aliases = new Set<string>();
  private readonly known = new Map<string, PageEntry>();

  constructor(
    private readonly crawl: Crawl,
    private readonly scope: Scope,
    private readonly needsLinks: boolean,
  ) {
    this.alternates = new MarkdownAlternates(crawl.reader.fetcher);
    this.scripted = new ScriptedPages(crawl.reader, scope, needsLinks);
    this.faulty = new Set(
      crawl.previous?.skipped.filter(({ isFault }) => isFault).map(({ url }) => url),
    );
    const { cacheEntry } = crawl.crawlResult.draft;
    for (const page of crawl.previous?.pages.filter(
      (entry) => URL.canParse(entry.url) && cacheEntry.has(entry),
    ) ?? []) {
      this.known.set(keyOf(new URL(page.url)), page);
    }
  }

  private async read(
    { url, isGiven, reading, skipsTwin }: Target,
    known: PageEntry | undefined,
  ): Promise<(Reading & { from?: string }) | undefined> {
    const { reader, moved, reach } = this.crawl;
    const fetchRequest = {
      moved,
      refuses: isGiven ? undefined : (next: URL) => this.scope.refuses(next),
    };
    if (known && !reading) {
      const again = await reader.read(known.from ? parseUrl(known.from) : url, {
        ...fetchRequest,
        headers: validatorsOf(known),
      });
      return (
        again && (known.from ? { ...again, url, from: known.from } : this.scripted.complete(again))
      );
    }
    const own = async (): Promise<Reading | undefined> =>
      reading ?? (isGiven ? readGiven(this.crawl, url) : reader.read(url, fetchRequest));
    if (reach !== 'site') return own();
    // Only the page itself has the navigation, and the word on what may be kept.
    const isTwinEnough =
      !this.needsLinks &&
      this.alternates.areServed &&
      (await reader.fetcher.robots(url)).allows(url);
    const early = isTwinEnough && !reading ? await this.alternates.of(url) : undefined;
    if (early) return { ...(await reader.interpret(early)), url, from: early.url.href };

    const served = await own();
    if (!served || served.isText || served.noindex) return served;
    const page = await this.scripted.complete(served);
    if (isTwinEnough || skipsTwin) return page;
    const declared =
      page.page.alternate === undefined
        ? undefined
        : this.crawl.crawlResult.parse(page.page.alternate);
    const alternate = await this.alternates.of(
      page.url,
      declared && this.scope.isOnSite(declared) ? declared : undefined,
    );
    if (!alternate) return page;
    const { page: text, etag, lastModified } = await reader.interpret(alternate);
    return {
      ...page,
      page: { ...page.page, markdown: text.markdown, quality: text.quality },
      etag,
      lastModified,
      from: alternate.url.href,
    };
  }

  /** A canonical link is often wrong, so it counts only where it would displace no other page. */
  private async addressOf({ url, page }: Reading): Promise<URL> {
    const { crawlResult, reader, moved } = this.crawl;
    const canonical =
      page.canonical !== undefined && URL.canParse(page.canonical)
        ? new URL(page.canonical)
        : undefined;
    if (!canonical || canonical.username || this.scope.refuses(canonical)) return url;
    if (keyOf(canonical) === keyOf(url)) return canonical;
    const isVariant = canonical.pathname === url.pathname && url.search !== '';
    const holder = crawlResult.at(canonical);
    if (holder)
      return this.aliases.has(holder.url) && holder.title === page.title ? canonical : url;
    if (this.crawl.reach !== 'site' || keyOf(canonical) === keyOf(this.scope.root)) return url;
    try {
      const other = await reader.read(canonical, {
        moved,
        refuses: (next) => this.scope.refuses(next),
      });
      return other?.page.markdown === page.markdown ? canonical : url;
    } catch (error) {
      if (!(error instanceof UnreadPage)) throw error;
      if (!isVariant || !(error instanceof HttpError && error.isGone)) return url;
      this.aliases.add(canonical.href);
      return canonical;
    }
  }

  /** Why what was read is not to be kept, if it is not. */
  private doubtAbout({ url, isGiven }: Target, reading: Reading): string | undefined {
    const { reach, subject } = this.crawl;
    if (!isGiven || reach === 'site') return whyNotAPage(reading.page);
    if (reach === 'near')
      return whyNotDocs(reading.page, reading.url, [subject.name, subject.package]);
    // A recipe's pages are the library's own, even those that never name it.
    const isLanding = url.pathname !== '/' && reading.url.href === `${reading.url.origin}/`;
    return isLanding
      ? "it leads to the site's start page"
      : whyNotDocs(reading.page, reading.url, []);
  }

  private fail({ url, isGiven }: Target, known: PageEntry | undefined, error: unknown): boolean {
    const { crawlResult } = this.crawl;
    // A site that turns us away has not removed the page.
    const isRefused = known && error instanceof HttpError && !error.isGone;
    const cause = isRefused ? new TransientError(error.message, false) : error;
    const isNeeded = isGiven
      ? url.href !== this.scope.root.href
      : priorityOf(url.href) >= SET_UP_PRIORITY;
    crawlResult.fail(url.href, cause, isNeeded && error instanceof HttpError);
    // An old copy is better than none, and its old date has it asked for again next time.
    if (cause instanceof TransientError && known) crawlResult.keep(known);
    return cause instanceof TransientError;
  }

  async visit(target: Target): Promise<Visited> {
    const { crawlResult, refreshes, reach, moved, reader } = this.crawl;
    const { url, lastmod } = target;
    const known =
      this.known.get(keyOf(url)) ?? this.known.get(keyOf(new URL(moved[url.href] ?? url)));
    const isCurrent =
      !this.faulty.has(url.href) &&
      (refreshes ? lastmod !== undefined && lastmod === known?.lastmod : !this.needsLinks);
    let links: string[] = [];
    try {
      if (known && isCurrent && (!refreshes || (await reader.fetcher.robots(url)).allows(url)))
        return { page: crawlResult.keep(known), links };
      const reading = await this.read(target, known);
      if (!reading)
        return { page: known && crawlResult.keep({ ...known, lastmod }), links, hasFailed: false };
      const { page, fault, from } = reading;
      crawlResult.structure.learn(page);
      if (!reading.nofollow) links = page.links;
      if (reading.noindex) throw new UnreadPage('it is marked noindex');
      if (page.refresh && page.markdown.length < MAX_FORWARDING_CHARACTERS) {
        crawlResult.skip({ url: url.href, reason: `it redirects to ${page.refresh}` });
        return { links: [], onward: page.refresh };
      }
      const doubt = this.doubtAbout(target, reading);
      if (doubt) {
        if (reach !== 'site') links = [];
        throw new UnreadPage(doubt);
      }
      // A part of a page is better than none, but not better than the whole of it from before.
      if (fault && known && !this.faulty.has(url.href)) throw new TransientError(fault, false);
      const entry = crawlResult.add(await this.addressOf(reading), reading, {
        lastmod,
        from,
        parent: known?.parent,
      });
      if (fault) crawlResult.fail(url.href, new TransientError(fault, false));
      return { page: entry, links, hasFailed: false, isPartial: fault !== undefined };
    } catch (error) {
      return { links, hasFailed: this.fail(target, known, error) };
    }
  }
}
