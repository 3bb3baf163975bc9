import { HttpError, parseUrl, TransientError, UnreadPageError } from '../url.js';
import { whyNotAPage, whyNotDocs } from '../page-checks.js';
import type { PageEntry } from '../cache/index-file.js';
import { priorityOf, SET_UP_PRIORITY } from '../find/priority.js';
import type { Scope } from '../find/scope.js';
import { MAX_FORWARDING_CHARACTERS, readGiven } from './given-pages.js';
import { keyOf } from './page-key.js';
import type { Crawl } from './job.js';
import { validatorsOf, type LoadedPage } from './page-reader.js';
import { ScriptedPages } from './scripted-pages.js';
import { MarkdownAlternates } from './markdown-alternates.js';

export interface Target {
  url: URL;
  lastmod?: string;
  /** Whether this is one of the URLs that the crawl was given. */
  isGiven?: boolean;
  /** This is set if the page was already read to find the crawl's scope. */
  loaded?: LoadedPage;
  /**
   * This is the only page to be read, so looking for a Markdown alternate is not worth a request.
   */
  skipsAlternate?: boolean;
}

export interface Visited {
  page?: PageEntry;
  links: string[];
  /** The target of a meta refresh, if the page only redirects. */
  redirectTarget?: string;
  /** Whether the request failed. It is undefined if none was made. */
  hasFailed?: boolean;
  /** The page was kept, though a part of it did not arrive. */
  isPartial?: boolean;
}

/**
 * Decides for each URL whether to request it, as HTML or Markdown, and whether to keep the page.
 */
export class Visitor {
  private readonly alternates: MarkdownAlternates;
  private readonly scripted: ScriptedPages;
  /** The pages that the previous crawl could not read whole. */
  private readonly faulty: Set<string>;
  /** Canonical URLs that have no page of their own, and only group the query variants of one. */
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
    { url, isGiven, loaded, skipsAlternate }: Target,
    known: PageEntry | undefined,
  ): Promise<(LoadedPage & { from?: string }) | undefined> {
    const { reader, moved, reach } = this.crawl;
    const fetchRequest = {
      moved,
      whyExcluded: isGiven ? undefined : (next: URL) => this.scope.whyExcluded(next),
    };
    if (known && !loaded) {
      const again = await reader.read(known.from ? parseUrl(known.from) : url, {
        ...fetchRequest,
        headers: validatorsOf(known),
      });
      return (
        again && (known.from ? { ...again, url, from: known.from } : this.scripted.complete(again))
      );
    }
    const own = async (): Promise<LoadedPage | undefined> =>
      loaded ?? (isGiven ? readGiven(this.crawl, url) : reader.read(url, fetchRequest));
    if (reach !== 'site') return own();
    // Only the HTML has the navigation links and the robots meta tags.
    const isAlternateEnough =
      !this.needsLinks &&
      this.alternates.areServed &&
      (await reader.fetcher.robots(url)).allows(url);
    const early = isAlternateEnough && !loaded ? await this.alternates.of(url) : undefined;
    if (early) return { ...(await reader.interpret(early)), url, from: early.url.href };

    const served = await own();
    if (!served || served.isText || served.noindex) return served;
    const page = await this.scripted.complete(served);
    if (isAlternateEnough || skipsAlternate) return page;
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

  /** A canonical link is often wrong, so it is used only if it would replace no other page. */
  private async urlOf({ url, page }: LoadedPage): Promise<URL> {
    const { crawlResult, reader, moved } = this.crawl;
    const canonical =
      page.canonical !== undefined && URL.canParse(page.canonical)
        ? new URL(page.canonical)
        : undefined;
    if (!canonical || canonical.username || this.scope.whyExcluded(canonical)) return url;
    if (keyOf(canonical) === keyOf(url)) return canonical;
    const isVariant = canonical.pathname === url.pathname && url.search !== '';
    const holder = crawlResult.at(canonical);
    if (holder)
      return this.aliases.has(holder.url) && holder.title === page.title ? canonical : url;
    if (this.crawl.reach !== 'site' || keyOf(canonical) === keyOf(this.scope.root)) return url;
    try {
      const other = await reader.read(canonical, {
        moved,
        whyExcluded: (next) => this.scope.whyExcluded(next),
      });
      return other?.page.markdown === page.markdown ? canonical : url;
    } catch (error) {
      if (!(error instanceof UnreadPageError)) throw error;
      if (!isVariant || !(error instanceof HttpError && error.isGone)) return url;
      this.aliases.add(canonical.href);
      return canonical;
    }
  }

  /** The reason not to keep a page that was read, if there is one. */
  private whyRejected({ url, isGiven }: Target, loaded: LoadedPage): string | undefined {
    const { reach, subject } = this.crawl;
    if (!isGiven || reach === 'site') return whyNotAPage(loaded.page);
    if (reach === 'near')
      return whyNotDocs(loaded.page, loaded.url, [subject.name, subject.package]);
    // A recipe's pages are the library's own, even those that never name it.
    const isLanding = url.pathname !== '/' && loaded.url.href === `${loaded.url.origin}/`;
    return isLanding
      ? "it leads to the site's start page"
      : whyNotDocs(loaded.page, loaded.url, []);
  }

  private fail({ url, isGiven }: Target, known: PageEntry | undefined, error: unknown): boolean {
    const { crawlResult } = this.crawl;
    // A status other than 404 or 410 does not mean that the page was removed.
    const isRefused = known && error instanceof HttpError && !error.isGone;
    const cause = isRefused ? new TransientError(error.message, false) : error;
    const isNeeded = isGiven
      ? url.href !== this.scope.root.href
      : priorityOf(url.href) >= SET_UP_PRIORITY;
    crawlResult.fail(url.href, cause, isNeeded && error instanceof HttpError);
    // The old copy is kept with its old date, so the next update requests the page again.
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
      const loaded = await this.read(target, known);
      if (!loaded)
        return { page: known && crawlResult.keep({ ...known, lastmod }), links, hasFailed: false };
      const { page, fault, from } = loaded;
      crawlResult.structure.learn(page);
      if (!loaded.nofollow) links = page.links;
      if (loaded.noindex) throw new UnreadPageError('it is marked noindex');
      if (page.refresh && page.markdown.length < MAX_FORWARDING_CHARACTERS) {
        crawlResult.skip({ url: url.href, reason: `it redirects to ${page.refresh}` });
        return { links: [], redirectTarget: page.refresh };
      }
      const rejection = this.whyRejected(target, loaded);
      if (rejection) {
        if (reach !== 'site') links = [];
        throw new UnreadPageError(rejection);
      }
      // A partial page is kept, but it must not replace a complete copy.
      if (fault && known && !this.faulty.has(url.href)) throw new TransientError(fault, false);
      const entry = crawlResult.add(await this.urlOf(loaded), loaded, {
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
