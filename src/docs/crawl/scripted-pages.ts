import { TransientError } from '../url.js';
import type { ExtractedPage } from '../extract/page.js';
import type { Scope } from '../find/scope.js';
import type { PageReader, LoadedPage } from './page-reader.js';

const MAX_MISSES = 3;
const MIN_GROWTH = 0.15;
const UNREAD_POINTS = 40;

type Sign = NonNullable<ExtractedPage['placeholder']> | 'none';

function withDeduction(loaded: LoadedPage, cause: string): LoadedPage {
  const { score, causes } = loaded.page.quality;
  const quality = { score: Math.max(0, score - UNREAD_POINTS), causes: [cause, ...causes] };
  return { ...loaded, page: { ...loaded.page, quality } };
}

/**
 * A page with text of its own may still get its menu or most of its content from a script. Such
 * pages are opened in a browser too, until a few in a row show that it adds nothing.
 */
export class ScriptedPages {
  private readonly misses: Record<Sign, number> = { loading: 0, empty: 0, none: 0 };
  private readonly knownLinks = new Set<string>();
  private addsText = false;

  constructor(
    private readonly reader: PageReader,
    private readonly scope: Scope,
    private readonly needsLinks: boolean,
  ) {}

  /** Returns how many of a page's links lead to docs that no page has named before. */
  private learn({ page, url }: LoadedPage): number {
    if (!this.needsLinks) return 0;
    this.knownLinks.add(url.href);
    const fresh = page.links.filter((link) => !this.knownLinks.has(link));
    for (const link of fresh) this.knownLinks.add(link);
    return fresh.filter((link) => !this.scope.whyExcluded(new URL(link))).length;
  }

  private merge(served: LoadedPage, rendered: LoadedPage, sign: Sign): LoadedPage {
    const [before, after] = [served.page, rendered.page];
    const hasMoreText =
      after.markdown.length > before.markdown.length * (1 + MIN_GROWTH) ||
      (sign === 'loading' && after.placeholder !== 'loading');
    const hasMoreLinks = this.learn(rendered) > 0;
    this.addsText ||= hasMoreText;
    this.misses[sign] = hasMoreText || hasMoreLinks ? 0 : this.misses[sign] + 1;
    const fault = sign === 'none' && before.links.length > 0 ? undefined : rendered.fault;
    if (!hasMoreText && !hasMoreLinks && !fault) return served;
    const links = [...new Set([...before.links, ...after.links])];
    const { menu, hasUnlinkedMenu } = after;
    const page = { ...(hasMoreText ? after : before), links, menu, hasUnlinkedMenu };
    // The HTML's ETag and date do not cover what its scripts add.
    return { ...served, page, fault: rendered.fault, etag: undefined, lastModified: undefined };
  }

  private async open(served: LoadedPage): Promise<LoadedPage> {
    const { scriptedSource, page } = served;
    if (!scriptedSource) return served;
    const isDeadEnd = this.learn(served) === 0 && this.needsLinks;
    const sign = page.placeholder ?? 'none';
    const shouldRender = (sign !== 'none' || this.needsLinks) && this.misses[sign] < MAX_MISSES;
    if (!shouldRender && !this.addsText) return served;
    try {
      // Other hosts' scripts are mostly trackers, so they load only for a page that shows a loading
      // text.
      const rendered = await this.reader.render(scriptedSource, sign === 'loading');
      return rendered.url.pathname === served.url.pathname
        ? this.merge(served, rendered, sign)
        : served;
    } catch (error) {
      if (!(error instanceof TransientError)) throw error;
      this.misses[sign] += 1;
      if (sign === 'loading') return { ...served, fault: error.message };
      return sign === 'empty' || isDeadEnd
        ? withDeduction(served, 'no browser could show what its scripts add')
        : served;
    }
  }

  async complete(served: LoadedPage): Promise<LoadedPage> {
    const loaded = await this.open(served);
    return this.needsLinks && loaded.page.hasUnlinkedMenu
      ? withDeduction(loaded, 'its menu has no links, so the pages in it were not found')
      : loaded;
  }
}
