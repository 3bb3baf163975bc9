import { HttpError, TransientError } from '../url.js';
import { isErrorView } from '../authenticity.js';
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

export interface Reading extends Directives, Pick<PageEntry, 'etag' | 'lastModified'> {
  url: URL;
  page: ExtractedPage;
  isText: boolean;
  /** The HTML as it was served, where it has scripts that were not run. */
  scriptedSource?: Download;
  /** Why a part of it is missing, for a cause that may pass. */
  fault?: string;
}

export function validatorsOf(known: PageEntry | undefined): Record<string, string> {
  return {
    ...(known?.etag ? { 'if-none-match': known.etag } : {}),
    ...(known?.lastModified ? { 'if-modified-since': known.lastModified } : {}),
  };
}

/** Turns addresses into Markdown. One serves a whole command. */
export class Reader {
  readonly fetcher: PoliteFetcher;
  private readonly extractor = new Extractor();
  private readonly renderer: Renderer;
  /** The origins that have served pages with scripts, and so may be apps. */
  private readonly apps = new Set<string>();

  constructor(policy: CrawlPolicy, signal: AbortSignal, browserPath?: string) {
    this.fetcher = new PoliteFetcher(policy, signal);
    this.renderer = new Renderer(this.fetcher, browserPath);
  }

  /** Reads a page as a browser shows it. Its HTML's validators say nothing of that, so it has none. */
  async render(download: Download, usesOtherHosts: boolean = true): Promise<Reading> {
    const { fault, foreignFault, ...rendered } = await this.renderer.render(
      download,
      usesOtherHosts,
    );
    const page = await this.extractor.extract(rendered);
    const isUnfilled = page.isShell || page.placeholder === 'loading';
    const cause = fault ?? (isUnfilled ? foreignFault : undefined);
    if (cause && page.isShell) throw new TransientError(cause, false);
    const directives = directivesOf(download.headers.get('x-robots-tag'), page.robots);
    return { url: rendered.url, page, isText: false, fault: cause, ...directives };
  }

  /** A static host answers each route of an app with 404.html, so only the app knows its routes. */
  private async appRoute(download: Download): Promise<Reading> {
    const isHtml = /html/.test(download.contentType);
    const served = isHtml ? await this.extractor.extract(download) : undefined;
    const isApp = served?.hasScripts && (served.isShell || served.refresh !== undefined);
    const reading = isApp && !isErrorView(served) ? await this.render(download) : undefined;
    // An app shows an error for a route that it does not have, or goes to another.
    if (
      !reading ||
      reading.page.isShell ||
      isErrorView(reading.page) ||
      keyOf(reading.url) !== keyOf(download.url)
    )
      throw new HttpError(404);
    this.apps.add(download.url.origin);
    return reading;
  }

  async interpret(download: Download): Promise<Reading> {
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
    const reading = await this.render(download);
    return {
      ...reading,
      noindex: reading.noindex || directives.noindex,
      nofollow: reading.nofollow || directives.nofollow,
    };
  }

  /** `undefined` where the wish's validators show that the known copy is current. */
  async read(url: URL, fetchRequest: FetchRequest): Promise<Reading | undefined> {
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
