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
  const refuses = (url: URL): string | undefined =>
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
  for (const addresses of [named, ...guesses.map((href) => [href])]) {
    const search = { fetcher, refuses, skip: crawlResult.skip, onFault };
    const entries = await readSitemaps(addresses, search, addresses !== named);
    const targets = entries.flatMap(({ url: address, lastmod, language }) => {
      if (!scope.speaks(language))
        crawlResult.skip({ url: address, reason: 'it is in another language' });
      const url = scope.speaks(language) ? crawlResult.parse(address) : undefined;
      return url ? [{ url, lastmod }] : [];
    });
    // One that names only the start page is as good as none.
    if (targets.some(({ url }) => !scope.refuses(url) && keyOf(url) !== keyOf(scope.root)))
      return targets;
  }
  return [];
}

/** The docs in a repository, where they are more than the files that were given. */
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

/** An unchanged page gives no links, so those that were found through it are asked for directly. */
export function listedBefore({ previous, crawlResult }: Crawl): Target[] {
  const unread = (previous?.skipped ?? []).filter(
    ({ isFault, isOverLimit, isListing }) => (isFault ?? isOverLimit) && !isListing,
  );
  return [...(previous?.pages ?? []), ...unread]
    .flatMap(({ url }) => (/^https?:/.test(url) ? (crawlResult.parse(url) ?? []) : []))
    .map((url) => ({ url }));
}
