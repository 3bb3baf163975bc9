import { TransientError } from '../url.js';
import type { Scope } from '../find/scope.js';
import { keyOf } from './page-key.js';
import type { Crawl } from './job.js';
import type { Target } from './visit.js';

const SITEMAPS = ['sitemap.xml', 'sitemap-index.xml', 'sitemap_index.xml', 'sitemap.xml.gz'];

export async function listedInSitemaps(crawl: Crawl, scope: Scope): Promise<Target[]> {
  const { reader, crawlResult, previous, refreshes } = crawl;
  const { fetcher } = reader;
  const { readSitemaps } = await import('../find/sitemap.js');
  const whyExcluded = (url: URL): string | undefined =>
    scope.isOnSite(url) ? undefined : 'it is on another site';
  const onFault = (url: string, fault: TransientError): void => {
    // Without its sitemap, an update cannot tell what has changed.
    if (refreshes && previous?.method === 'sitemap') throw fault;
    crawlResult.failListing(url, fault);
  };
  const named = (await fetcher.robots(scope.root)).sitemaps;
  const guessed = [
    new URL(SITEMAPS[0] as string, scope.root),
    ...SITEMAPS.map((name) => new URL(`/${name}`, scope.root)),
  ];
  const guesses = [...new Set(guessed.map(({ href }) => href))].filter(
    (href) => !named.includes(href),
  );
  for (const urls of [named, ...guesses.map((href) => [href])]) {
    const search = { fetcher, whyExcluded, skip: crawlResult.skip, onFault };
    const entries = await readSitemaps(urls, search, urls !== named);
    const targets = entries.flatMap(({ url: href, lastmod, language }) => {
      if (!scope.isWantedLanguage(language))
        crawlResult.skip({ url: href, reason: 'it is in another language' });
      const url = scope.isWantedLanguage(language) ? crawlResult.parse(href) : undefined;
      return url ? [{ url, lastmod }] : [];
    });
    // A sitemap that lists only the start page is ignored.
    if (targets.some(({ url }) => !scope.whyExcluded(url) && keyOf(url) !== keyOf(scope.root)))
      return targets;
  }
  return [];
}

/** Lists the Markdown files of a repository's docs folder. */
export async function listedInRepository(
  { reader, crawlResult, language }: Crawl,
  start: URL,
  given: readonly URL[],
): Promise<Target[]> {
  const { markdownBeside, treeUrlOf } = await import('../find/repository.js');
  try {
    const urls = await markdownBeside(start, given, language, reader.fetcher);
    return urls.map((url) => ({ url }));
  } catch (error) {
    if (!(error instanceof TransientError)) throw error;
    crawlResult.failListing(treeUrlOf(start)?.href ?? start.href, error);
    return [];
  }
}

/** A 304 response has no links, so the pages of the previous crawl are requested directly. */
export function listedBefore({ previous, crawlResult }: Crawl): Target[] {
  const unread = (previous?.skipped ?? []).filter(
    ({ isFault, isOverLimit, isListing }) => (isFault ?? isOverLimit) && !isListing,
  );
  return [...(previous?.pages ?? []), ...unread]
    .flatMap(({ url }) => (/^https?:/.test(url) ? (crawlResult.parse(url) ?? []) : []))
    .map((url) => ({ url }));
}
