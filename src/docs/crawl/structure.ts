import type { PageEntry } from '../cache/index-file.js';
import type { ExtractedPage } from '../extract/page.js';
import { keyOf } from './page-key.js';

/** The framework that built a site, and the hierarchy of its pages. */
export class SiteStructure {
  framework: string | undefined;
  private readonly menuParents = new Map<string, string>();

  learn({ generator, menu = [] }: ExtractedPage): void {
    this.framework ??= generator;
    for (const [page, parent] of menu)
      if (!this.menuParents.has(page)) this.menuParents.set(page, parent);
  }

  /** The URLs of a page's ancestors by path, nearest first. */
  private static foldersOf(href: string): string[] {
    const { origin, pathname, hash } = new URL(href);
    const [base, path] = hash ? [`${origin}${pathname}#`, hash.slice(1)] : [origin, pathname];
    const segments = path.split('/').slice(0, -1);
    const folders = segments.map((_, up) => segments.slice(0, segments.length - up).join('/'));
    return folders.map((folder) => (folder === '' && hash ? origin + pathname : base + folder));
  }

  /** Gives each page its parent: the one in the site's menu, else the nearest by path. */
  place(pages: readonly PageEntry[]): PageEntry[] {
    const key = (href: string): string => keyOf(new URL(href));
    const byKey = new Map(pages.map(({ url }) => [key(url), url]));
    const inMenu = new Map([...this.menuParents].map(([page, parent]) => [key(page), parent]));
    const parents = new Map<string, string | undefined>();
    const isAbove = (page: string, other: string): boolean => {
      for (let next: string | undefined = other; next !== undefined; next = parents.get(next))
        if (next === page) return true;
      return false;
    };
    return pages.map((page) => {
      // A page that was not read again keeps the place that the menu gave it before.
      const parent = [inMenu.get(key(page.url)), page.parent, ...SiteStructure.foldersOf(page.url)]
        .map((href) => (href && URL.canParse(href) ? byKey.get(key(href)) : undefined))
        .find((url) => url !== undefined && !isAbove(page.url, url));
      parents.set(page.url, parent);
      return { ...page, parent };
    });
  }
}
