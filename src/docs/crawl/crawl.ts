import { TransientError, UnreadPage } from '../url.js';
import type { Draft } from '../cache/draft.js';
import { FORMAT_VERSION, isFromSite, type DocsIndex } from '../cache/index-file.js';
import { Explorer, type Outcome } from './explore.js';
import { CrawlResult } from './crawl-result.js';
import type { Crawl, CrawlJob } from './job.js';
import type { Reader } from './reader.js';

/** A crawl with gaps cannot tell that a page is gone, unless the site said so of that page. */
function keepUnreached({ crawlResult, previous, maxPages }: Crawl): void {
  for (const page of previous?.pages.filter(isFromSite) ?? []) {
    const isRuledOut =
      crawlResult.skipped.has(page.url) && !crawlResult.skipped.get(page.url)?.isFault;
    const isReached = isRuledOut || !URL.canParse(page.url) || crawlResult.at(new URL(page.url));
    if (!isReached && crawlResult.size < maxPages && crawlResult.draft.cacheEntry.has(page))
      crawlResult.keep(page);
  }
}

/** Reads a library's site into a draft. A site that fails gives an index without pages, with the reasons. */
export async function crawlSite(job: CrawlJob, reader: Reader, draft: Draft): Promise<DocsIndex> {
  const { subject, addresses, reach, previous, maxPages } = job;
  const crawl: Crawl = {
    ...job,
    reader,
    crawlResult: new CrawlResult(draft),
    moved: { ...previous?.moved },
  };
  const { crawlResult, moved } = crawl;

  const given = addresses.flatMap((address) => crawlResult.parse(address) ?? []);
  let outcome: Outcome | undefined;
  try {
    const [first, ...others] = given;
    const explorer = first && new Explorer(crawl, [first, ...others]);
    outcome = await (reach === 'site' ? explorer?.wholeSite() : explorer?.fewPages());
  } catch (error) {
    // A few pages are better than none, where they are wanted in a hurry.
    const isLate = reach !== 'site' && reader.fetcher.signal.aborted;
    const cause = isLate ? new TransientError('the site did not answer in time', false) : error;
    if (!(cause instanceof UnreadPage)) throw error;
    const unread = given.filter(
      (url) => !isLate || !(crawlResult.at(url) ?? crawlResult.skipped.has(url.href)),
    );
    for (const url of isLate ? unread : unread.slice(0, 1)) crawlResult.fail(url.href, cause);
  }
  const skipped = [...crawlResult.skipped.values()];
  const hasGaps = skipped.some(({ isFault }) => isFault);
  if (hasGaps && crawlResult.size > 0) keepUnreached(crawl);
  return {
    formatVersion: FORMAT_VERSION,
    name: subject.name,
    package: subject.package,
    version: subject.version,
    addresses: [...addresses],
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
