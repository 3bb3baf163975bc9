import { parseAddress, PassingFault, UnreadPage } from '../address.js';
import { whyNotAPage, whyNotDocs } from '../authenticity.js';
import type { PageEntry } from '../cache/index-file.js';
import type { Scope } from '../find/scope.js';
import { keyOf } from './harvest.js';
import type { Crawl } from './job.js';
import { validatorsOf, type Reading } from './reader.js';
import { Twins } from './twins.js';

export interface Target {
  url: URL;
  lastmod?: string;
  /** One of the addresses that the crawl was given. */
  isGiven?: boolean;
  /** Where it has been read already, on the way to the scope. */
  reading?: Reading;
}

export interface Visited {
  page?: PageEntry;
  links: string[];
  /** Where a page only sends the reader on. */
  onward?: string;
  /** Whether the site failed, where it was asked. */
  hasFailed?: boolean;
}

/** Decides for each address whether to ask for it, in which form, and whether to keep it. */
export class Visitor {
  private readonly twins: Twins;
  private readonly known = new Map<string, PageEntry>();

  constructor(
    private readonly crawl: Crawl,
    private readonly scope: Scope,
    private readonly needsLinks: boolean,
  ) {
    this.twins = new Twins(crawl.reader.guest);
    const { shelf } = crawl.harvest.draft;
    for (const page of crawl.previous?.pages.filter(
      (entry) => URL.canParse(entry.url) && shelf.has(entry),
    ) ?? []) {
      this.known.set(keyOf(new URL(page.url)), page);
    }
  }

  private async read(
    { url, isGiven, reading }: Target,
    known: PageEntry | undefined,
  ): Promise<(Reading & { from?: string }) | undefined> {
    const { reader, moved, reach } = this.crawl;
    const wish = { moved, refuses: isGiven ? undefined : (next: URL) => this.scope.refuses(next) };
    if (known && !reading) {
      const again = await reader.read(known.from ? parseAddress(known.from) : url, {
        ...wish,
        headers: validatorsOf(known),
      });
      return again && known.from ? { ...again, url, from: known.from } : again;
    }
    if (reach !== 'site') return reading ?? reader.read(url, wish);
    // Only the page itself has the navigation, and the word on what may be kept.
    const isTwinEnough =
      !this.needsLinks && this.twins.areServed && (await reader.guest.robots(url)).allows(url);
    const early = isTwinEnough && !reading ? await this.twins.of(url) : undefined;
    if (early) return { ...(await reader.interpret(early)), url, from: early.url.href };

    const page = reading ?? (await reader.read(url, wish));
    if (!page || page.isText || page.noindex || isTwinEnough) return page;
    const declared =
      page.page.twin === undefined ? undefined : this.crawl.harvest.parse(page.page.twin);
    const twin = await this.twins.of(
      page.url,
      declared && this.scope.isOnSite(declared) ? declared : undefined,
    );
    if (!twin) return page;
    const { page: text, etag, lastModified } = await reader.interpret(twin);
    return {
      ...page,
      page: { ...page.page, markdown: text.markdown, quality: text.quality },
      etag,
      lastModified,
      from: twin.url.href,
    };
  }

  /** A canonical link counts within the docs, unless the site points every page at one. */
  private addressOf({ url, page }: Reading): URL {
    const canonical =
      page.canonical !== undefined && URL.canParse(page.canonical)
        ? new URL(page.canonical)
        : undefined;
    if (!canonical || canonical.username || this.scope.refuses(canonical)) return url;
    const holder = this.crawl.harvest.at(canonical);
    const isRoot = keyOf(canonical) === keyOf(this.scope.root);
    return (holder ? holder.title === page.title : !isRoot) ? canonical : url;
  }

  async visit(target: Target): Promise<Visited> {
    const { harvest, refreshes, reach, subject, moved } = this.crawl;
    const { url, lastmod, isGiven } = target;
    const known =
      this.known.get(keyOf(url)) ?? this.known.get(keyOf(new URL(moved[url.href] ?? url)));
    const isCurrent = refreshes
      ? lastmod !== undefined && lastmod === known?.lastmod
      : !this.needsLinks;
    let links: string[] = [];
    try {
      if (
        known &&
        isCurrent &&
        (!refreshes || (await this.crawl.reader.guest.robots(url)).allows(url))
      )
        return { page: harvest.keep(known), links };
      const reading = await this.read(target, known);
      if (!reading)
        return { page: known && harvest.keep({ ...known, lastmod }), links, hasFailed: false };
      const { page } = reading;
      if (!reading.nofollow) links = page.links;
      if (reading.noindex) throw new UnreadPage('it is marked noindex');
      if (page.refresh && page.markdown.length < 400) {
        harvest.skip({ url: url.href, reason: `it redirects to ${page.refresh}` });
        return { links: [], onward: page.refresh };
      }
      const doubt =
        isGiven && reach !== 'site'
          ? whyNotDocs(page, reading.url, [subject.name, subject.package])
          : whyNotAPage(page);
      if (doubt) {
        if (reach !== 'site') links = [];
        throw new UnreadPage(doubt);
      }
      return {
        page: harvest.add(this.addressOf(reading), reading, { lastmod, from: reading.from }),
        links,
        hasFailed: false,
      };
    } catch (error) {
      harvest.fail(url.href, error);
      const hasFailed = error instanceof PassingFault;
      // An old copy is better than none, and its old date has it asked for again next time.
      if (hasFailed && known) harvest.keep(known);
      return { links, hasFailed };
    }
  }
}
