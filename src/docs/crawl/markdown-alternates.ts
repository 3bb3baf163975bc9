import { TransientError } from '../url.js';
import { kindOf } from '../extract/text-page.js';
import type { Download, PoliteFetcher } from '../net/polite-fetcher.js';

const MAX_MISSES = 2;

const FORMS: ((path: string) => string)[] = [
  (path) => `${path.replace(/(\/index)?(\.html?)?\/?$/, '') || '/index'}.md`,
  (path) => (/\.html?$/.test(path) ? `${path}.md` : `${path.replace(/\/$/, '')}/index.md`),
];

function isMarkdown(found: Download | undefined): found is Download {
  try {
    return (
      found !== undefined &&
      kindOf(found) === 'text' &&
      /^#|^---/m.test(found.body.toString('latin1', 0, 4000))
    );
  } catch {
    return false;
  }
}

/**
 * Finds the Markdown version that many sites serve beside a page. It gives up after a few misses.
 */
export class MarkdownAlternates {
  private forms = FORMS;
  private misses = 0;
  /** Whether the site has served at least one. */
  areServed = false;

  constructor(private readonly fetcher: PoliteFetcher) {}

  async of(url: URL, declared?: URL): Promise<Download | undefined> {
    const mayGuess =
      url.hash === '' &&
      !/\.(mdx?|txt)$/.test(url.pathname) &&
      this.misses < MAX_MISSES * (this.areServed ? 3 : 1);
    for (const form of declared ? [undefined] : mayGuess ? this.forms : []) {
      const found = await this.fetcher
        .find(form ? new URL(url.origin + form(url.pathname)) : (declared as URL))
        .catch((error: unknown) => {
          if (error instanceof TransientError) return undefined;
          throw error;
        });
      if (!isMarkdown(found)) continue;
      // The start page fits both URL forms, so it does not show which one the site uses.
      if (form && url.pathname !== '/') this.forms = [form];
      [this.misses, this.areServed] = [0, true];
      return found;
    }
    this.misses++;
    return undefined;
  }
}
