import type { PageEntry } from '../cache/index-file.js';
import type { ExtractedPage } from '../extract/page.js';
import { kindOf } from '../extract/text-page.js';
import { Guest, type Download, type Manners, type Wish } from '../net/guest.js';
import { directivesOf, type Directives } from '../net/robots.js';
import { Extractor } from './extractor.js';
import { Renderer } from './renderer.js';

export interface Reading extends Directives, Pick<PageEntry, 'etag' | 'lastModified'> {
  url: URL;
  page: ExtractedPage;
  isText: boolean;
}

export function validatorsOf(known: PageEntry | undefined): Record<string, string> {
  return {
    ...(known?.etag ? { 'if-none-match': known.etag } : {}),
    ...(known?.lastModified ? { 'if-modified-since': known.lastModified } : {}),
  };
}

/** Turns addresses into Markdown. One serves a whole command. */
export class Reader {
  readonly guest: Guest;
  private readonly extractor = new Extractor();
  private readonly renderer: Renderer;

  constructor(manners: Manners, signal: AbortSignal, browserPath?: string) {
    this.guest = new Guest(manners, signal);
    this.renderer = new Renderer(this.guest, browserPath);
  }

  async interpret(download: Download): Promise<Reading> {
    const { headers } = download;
    const isText = kindOf(download) === 'text';
    const served = await this.extractor.extract(download);
    const directives = directivesOf(headers.get('x-robots-tag'), served.robots);
    if (!served.isShell || served.refresh || (directives.noindex && directives.nofollow)) {
      const [etag, lastModified] = ['etag', 'last-modified'].map(
        (name) => headers.get(name) ?? undefined,
      );
      return { url: download.url, page: served, isText, etag, lastModified, ...directives };
    }
    // The shell's validators say nothing of what fills it, so they are not kept.
    const rendered = await this.renderer.render(download);
    const page = await this.extractor.extract(rendered);
    const metas = [...served.robots, ...page.robots];
    return { url: rendered.url, page, isText, ...directivesOf(headers.get('x-robots-tag'), metas) };
  }

  /** `undefined` where the wish's validators show that the known copy is current. */
  async read(url: URL, wish: Wish): Promise<Reading | undefined> {
    const download = await this.guest.get(url, wish);
    return download.isUnchanged ? undefined : this.interpret(download);
  }

  async close(): Promise<void> {
    this.extractor.close();
    this.guest.close();
    await this.renderer.close();
  }
}
