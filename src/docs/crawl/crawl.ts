import { TransientError, UnreadPageError } from '../url.js';
import type { Draft } from '../cache/draft.js';
import { FORMAT_VERSION, isFromSite, type DocsIndex } from '../cache/index-file.js';
import { PageDiscovery, type Outcome } from './discovery.js';
import { CrawlResult } from './crawl-result.js';
import type { Crawl, CrawlJob } from './job.js';
import type { PageReader } from './page-reader.js';

/**
 * After a crawl with gaps, cached pages that were not visited are kept, since they may still exist.
 */
function keepUnvisited({ crawlResult, previous, maxPages }: Crawl): void {
  for (const page of previous?.pages.filter(isFromSite) ?? []) {
    const isRuledOut =
      crawlResult.skipped.has(page.url) && !crawlResult.skipped.get(page.url)?.isFault;
    const isReached = isRuledOut || !URL.canParse(page.url) || crawlResult.at(new URL(page.url));
    if (!isReached && crawlResult.size < maxPages && crawlResult.draft.cacheEntry.has(page))
      crawlResult.keep(page);
  }
}

/** Reads a library's site into a draft. A site that fails gives an index without pages, with the reasons. */
export async function crawlSite(
  job: CrawlJob,
  reader: PageReader,
  draft: Draft,
): Promise<DocsIndex> {
  const { subject, urls, reach, previous, maxPages } = job;
  const crawl: Crawl = {
    ...job,
    reader,
    crawlResult: new CrawlResult(draft),
    moved: { ...previous?.moved },
  };
  const { crawlResult, moved } = crawl;

  const given = urls.flatMap((href) => crawlResult.parse(href) ?? []);
  let outcome: Outcome | undefined;
  try {
    const [first, ...others] = given;
    const discovery = first && new PageDiscovery(crawl, [first, ...others]);
    outcome = await (reach === 'site' ? discovery?.wholeSite() : discovery?.fewPages());
  } catch (error) {
    // When `add` runs out of time, the pages that were read so far are still used.
    const isTimedOut = reach !== 'site' && reader.fetcher.signal.aborted;
    const cause = isTimedOut ? new TransientError('the site did not answer in time', false) : error;
    if (!(cause instanceof UnreadPageError)) throw error;
    const unread = given.filter(
      (url) => !isTimedOut || !(crawlResult.at(url) ?? crawlResult.skipped.has(url.href)),
    );
    for (const url of isTimedOut ? unread : unread.slice(0, 1)) crawlResult.fail(url.href, cause);
  }
  const skipped = [...crawlResult.skipped.values()];
  const hasGaps = skipped.some(({ isFault }) => isFault);
  if (hasGaps && crawlResult.size > 0) keepUnvisited(crawl);
  return {
    formatVersion: FORMAT_VERSION,
    name: subject.name,
    package: subject.package,
    version: subject.version,
    addresses: [...urls],
    start: outcome?.start.href,
    isFromUser: job.isFromUser ?? false,
    method: outcome?.method ?? 'pages',
    framework: crawlResult.structure.framework ?? previous?.framework,
    fetched: new Date().toISOString(),
    isComplete: reach === 'site' && outcome !== undefined && !hasGaps,
    maxPages,
    isCut: outcome?.isCut ?? false,
    pages: reach === 'site' && !outcome ? [] : crawlResult.structure.place(crawlResult.pages),
    skipped,
    moved,
  };
}
