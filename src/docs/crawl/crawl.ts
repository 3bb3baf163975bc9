import { PassingFault, UnreadPage } from '../address.js';
import type { Draft } from '../cache/draft.js';
import { FORMAT_VERSION, isFromSite, type DocsIndex } from '../cache/index-file.js';
import { Explorer, type Outcome } from './explore.js';
import { Harvest } from './harvest.js';
import type { Crawl, CrawlJob } from './job.js';
import type { Reader } from './reader.js';

/** A crawl with gaps cannot tell that a page is gone, unless the site said so of that page. */
function keepUnreached({ harvest, previous, maxPages }: Crawl): void {
  for (const page of previous?.pages.filter(isFromSite) ?? []) {
    const isRuledOut = harvest.skipped.has(page.url) && !harvest.skipped.get(page.url)?.isFault;
    const isReached = isRuledOut || !URL.canParse(page.url) || harvest.at(new URL(page.url));
    if (!isReached && harvest.size < maxPages && harvest.draft.shelf.has(page)) harvest.keep(page);
  }
}

/** Reads a library's site into a draft. A site that fails gives an index without pages, with the reasons. */
export async function crawlSite(job: CrawlJob, reader: Reader, draft: Draft): Promise<DocsIndex> {
  const { subject, addresses, reach, previous, maxPages } = job;
  const crawl: Crawl = {
    ...job,
    reader,
    harvest: new Harvest(draft),
    moved: { ...previous?.moved },
  };
  const { harvest, moved } = crawl;

  const given = addresses.flatMap((address) => harvest.parse(address) ?? []);
  let outcome: Outcome | undefined;
  try {
    const [first, ...others] = given;
    const explorer = first && new Explorer(crawl, [first, ...others]);
    outcome = await (reach === 'site' ? explorer?.wholeSite() : explorer?.fewPages());
  } catch (error) {
    // A few pages are better than none, where they are wanted in a hurry.
    const isLate = reach !== 'site' && reader.guest.signal.aborted;
    const cause = isLate ? new PassingFault('the site did not answer in time', false) : error;
    if (!(cause instanceof UnreadPage)) throw error;
    const unread = given.filter(
      (url) => !isLate || !(harvest.at(url) ?? harvest.skipped.has(url.href)),
    );
    for (const url of isLate ? unread : unread.slice(0, 1)) harvest.fail(url.href, cause);
  }
  const skipped = [...harvest.skipped.values()];
  const hasGaps = skipped.some(({ isFault }) => isFault);
  if (hasGaps && harvest.size > 0) keepUnreached(crawl);
  return {
    formatVersion: FORMAT_VERSION,
    name: subject.name,
    package: subject.package,
    version: subject.version,
    addresses: [...addresses],
    start: outcome?.start.href,
    isFromUser: job.isFromUser ?? false,
    method: outcome?.method ?? 'pages',
    framework: harvest.structure.framework ?? previous?.framework,
    fetched: new Date().toISOString(),
    isComplete: reach === 'site' && outcome !== undefined && !hasGaps,
    maxPages,
    isCut: outcome?.isCut ?? false,
    pages: reach === 'site' && !outcome ? [] : harvest.structure.place(harvest.pages),
    skipped,
    moved,
  };
}
