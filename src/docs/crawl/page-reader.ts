import { HttpError, TransientError } from '../url.js';
import { isErrorView } from '../page-checks.js';
import type { PageEntry } from '../cache/index-file.js';
import type { ExtractedPage } from '../extract/page.js';
import { kindOf } from '../extract/text-page.js';
import {
  PoliteFetcher,
  type Download,
  type CrawlPolicy,
  type FetchRequest,
} from '../net/polite-fetcher.js';
import { directivesOf, type Directives } from '../net/robots.js';
import { Extractor } from './extractor.js';
import { keyOf } from './page-key.js';
import { Renderer } from './renderer.js';

export interface LoadedPage extends Directives, Pick<PageEntry, 'etag' | 'lastModified'> {
  url: URL;
  page: ExtractedPage;
  isText: boolean;
  /** The HTML as it was served, where it has scripts that were not run. */
  scriptedSource?: Download;
  /** The transient error that left a part of the page missing. */
  fault?: string;
}

export function validatorsOf(known: PageEntry | undefined): Record<string, string> {
  return {
    ...(known?.etag ? { 'if-none-match': known.etag } : {}),
    ...(known?.lastModified ? { 'if-modified-since': known.lastModified } : {}),
  };
}

/** Fetches URLs and converts them to Markdown. One instance serves a whole command. */
export class PageReader {
  readonly fetcher: PoliteFetcher;
  private readonly extractor = new Extractor();
  private readonly renderer: Renderer;
  /** The origins that have served pages with scripts, and so may be apps. */
  private readonly apps = new Set<string>();

  constructor(policy: CrawlPolicy, signal: AbortSignal, browserPath?: string) {
    this.fetcher = new PoliteFetcher(policy, signal);
    this.renderer = new Renderer(this.fetcher, browserPath);
  }

  /** Reads a page in a browser. The result has no ETag or date, since those cover only the HTML. */
  async render(download: Download, usesOtherHosts: boolean = true): Promise<LoadedPage> {
    const { fault, thirdPartyFault, ...rendered } = await this.renderer.render(
      download,
      usesOtherHosts,
    );
    const page = await this.extractor.extract(rendered);
    const isEmpty = page.isShell || page.placeholder === 'loading';
    const cause = fault ?? (isEmpty ? thirdPartyFault : undefined);
    if (cause && page.isShell) throw new TransientError(cause, false);
    const directives = directivesOf(download.headers.get('x-robots-tag'), page.robots);
    return { url: rendered.url, page, isText: false, fault: cause, ...directives };
  }

  /** A static host answers each route of an app with 404.html, so only the app knows its routes. */
  private async appRoute(download: Download): Promise<LoadedPage> {
    const isHtml = /html/.test(download.contentType);
    const served = isHtml ? await this.extractor.extract(download) : undefined;
    const isApp = served?.hasScripts && (served.isShell || served.refresh !== undefined);
    const loaded = isApp && !isErrorView(served) ? await this.render(download) : undefined;
    // For an unknown route, an app shows an error page or navigates to another route.
    if (
      !loaded ||
      loaded.page.isShell ||
      isErrorView(loaded.page) ||
      keyOf(loaded.url) !== keyOf(download.url)
    )
      throw new HttpError(404);
    this.apps.add(download.url.origin);
    return loaded;
  }

  async interpret(download: Download): Promise<LoadedPage> {
    if (download.isNotFound) return this.appRoute(download);
    const { url, headers } = download;
    const isText = kindOf(download) === 'text';
    const page = await this.extractor.extract(download);
    const directives = directivesOf(headers.get('x-robots-tag'), page.robots);
    if (!page.isShell || page.refresh || (directives.noindex && directives.nofollow)) {
      const [etag, lastModified] = ['etag', 'last-modified'].map(
        (name) => headers.get(name) ?? undefined,
      );
      // An app may prerender its start page alone.
      if (page.hasScripts) this.apps.add(url.origin);
      const scriptedSource = page.hasScripts ? download : undefined;
      return { url, page, isText, etag, lastModified, scriptedSource, ...directives };
    }
    this.apps.add(url.origin);
    const loaded = await this.render(download);
    return {
      ...loaded,
      noindex: loaded.noindex || directives.noindex,
      nofollow: loaded.nofollow || directives.nofollow,
    };
  }

  /** Returns undefined if the request was conditional and the cached copy is current. */
  async read(url: URL, fetchRequest: FetchRequest): Promise<LoadedPage | undefined> {
    const download = await this.fetcher.get(url, {
      mayBeAppRoute: this.apps.has(url.origin),
      ...fetchRequest,
    });
    return download.isUnchanged ? undefined : this.interpret(download);
  }

  async close(): Promise<void> {
    this.extractor.close();
    this.fetcher.close();
    await this.renderer.close();
  }
}
