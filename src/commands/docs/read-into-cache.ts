import { mentions } from '../../docs/authenticity.js';
import type { Draft } from '../../docs/cache/draft.js';
import { isFromSite, qualityOf, type DocsIndex } from '../../docs/cache/index-file.js';
import { lossBetween, versionDescribedBy } from '../../docs/cache/losses.js';
import type { CacheEntry } from '../../docs/cache/cache-entry.js';
import { docsInCache } from '../../docs/choose-pages.js';
import type { CrawlJob } from '../../docs/crawl/job.js';
import { renderReference } from '../../docs/reference.js';
import { IntegrateError } from '../../system/errors.js';
import type { DocsContext } from './context.js';
import type { FetchedDocs } from './options.js';
import { sourcesOf } from './sources.js';
import type { Subject } from './subjects.js';
import { newerEntries } from './superseded.js';

export function described(
  index: DocsIndex,
  cacheEntry: CacheEntry,
  status: FetchedDocs['status'],
): FetchedDocs {
  const { name, version, pages, skipped, method, framework, isComplete } = index;
  const { directory, reference } = cacheEntry;
  return {
    name,
    version,
    status,
    directory,
    reference,
    pages: pages.length,
    skipped,
    method,
    framework,
    describes: method === 'package' ? version : versionDescribedBy(index),
    complete: isComplete,
    quality: qualityOf(index),
  };
}

function changesBetween(before: DocsIndex, after: DocsIndex): NonNullable<FetchedDocs['changes']> {
  const [old, now] = [before, after].map(
    ({ pages }) => new Map(pages.map(({ url, hash }) => [url, hash])),
  ) as [Map<string, string>, Map<string, string>];
  return {
    added: [...now.keys()].filter((url) => !old.has(url)),
    changed: [...now]
      .filter(([url, hash]) => old.has(url) && old.get(url) !== hash)
      .map(([url]) => url),
    removed: [...old.keys()].filter((url) => !now.has(url)),
  };
}

function nothingRead(
  { name, version }: Subject,
  { addresses, skipped }: DocsIndex,
  isOffline: boolean | undefined,
): IntegrateError {
  const hint = `Say where they are: fam-integrate docs fetch ${name}@${version} --url https://example.com/docs`;
  if (isOffline)
    return new IntegrateError(
      'offline',
      `The docs of ${name} cannot be read offline.`,
      'Run again without --offline.',
    );
  if (addresses.length === 0)
    return new IntegrateError('no-address', `Nothing says where the docs of ${name} are.`, hint);
  const reasons = skipped
    .toSorted((a, b) => Number(b.isFault ?? 0) - Number(a.isFault ?? 0))
    .slice(0, 3)
    .map(({ url, reason }) => `${url}: ${reason}`);
  const isPassing = skipped.some(({ isFault }) => isFault);
  return new IntegrateError(
    'docs-unread',
    [`No page of the docs of ${name} could be read.`, ...reasons].join('\n'),
    isPassing ? 'Check the connection and the address, then run again.' : hint,
  );
}

function wouldLose({ name, version }: Subject, loss: string): IntegrateError {
  const command = `fam-integrate docs fetch ${name}@${version}`;
  return new IntegrateError(
    'docs-lost',
    `The docs of ${name} seem to have moved: ${loss}.`,
    `Say where they are now: ${command} --url URL. Or take the site as it is: ${command} --force`,
  );
}

/** Crawls the site, and says what of the earlier copy that would lose. */
async function crawlChecked(
  job: CrawlJob,
  earlier: DocsIndex | undefined,
  draft: Draft,
  context: DocsContext,
): Promise<{ site: DocsIndex; loss?: string }> {
  const { crawlSite } = await import('../../docs/crawl/crawl.js');
  const lossOf = (site: DocsIndex): string | undefined =>
    earlier && lossBetween(earlier, site, draft.cacheEntry, draft);
  const site = await crawlSite(job, await context.reader(), draft);
  const loss = lossOf(site);
  const mayHaveMoved = loss !== undefined && job.previous !== undefined && site.isComplete;
  // Where a later version is cached, the site's new place has that version's docs.
  if (!mayHaveMoved || (earlier && newerEntries(earlier, context).length > 0))
    return { site, loss };
  // From the start page, as on a first fetch, redirects lead to the new place.
  const afresh = { ...job, previous: undefined, refreshes: false, steps: [] };
  const moved = await crawlSite(afresh, await context.reader(), draft);
  return lossOf(moved) === undefined ? { site: moved } : { site, loss };
}

export async function readInto(
  draft: Draft,
  subject: Subject,
  given: readonly string[],
  previous: DocsIndex | undefined,
  context: DocsContext,
): Promise<FetchedDocs> {
  const { options, settings, isUpdate, emit } = context;
  if (options.force) draft.discard();
  const isSameSite = given.every((address) => previous?.addresses.includes(address));
  // The few pages that `add` read have no links to go on from.
  const basis = options.force || !isSameSite || previous?.method === 'pages' ? undefined : previous;
  const steps = draft.resume(JSON.stringify([given, basis?.fetched]));
  const { addresses, isFromUser, own } = await sourcesOf(subject, given, previous, draft, context);
  const onProgress = (done: number, total: number): void =>
    emit({ type: 'progress', library: subject.name, done, total });
  // An update must not cut down what a larger limit once let in.
  const maxPages =
    options.maxPages === undefined
      ? Math.max(settings.maxPages, previous?.maxPages ?? 0)
      : settings.maxPages;
  const job = {
    subject,
    addresses: options.offline ? [] : addresses,
    isFromUser,
    reach: 'site' as const,
    maxPages,
    language: settings.language,
    previous: basis,
    refreshes: isUpdate,
    steps,
    onProgress,
  };
  const earlier = options.force || !isSameSite ? undefined : previous;
  const crawled = await crawlChecked(job, earlier, draft, context);
  const site = { ...crawled.site, addresses: [...addresses] };

  // A package's homepage may have passed to somebody else. A recipe's and Angular's own are known.
  const isKnown = subject.entry !== undefined || subject.package.startsWith('@angular/');
  const isFound = given.length === 0 && !previous && !isKnown && site.pages.length > 0;
  if (
    isFound &&
    !site.pages
      .slice(0, 20)
      .some((page) => mentions(draft.text(page), [subject.name, subject.package]))
  ) {
    site.skipped = [{ url: addresses[0] ?? '', reason: `it never mentions ${subject.name}` }];
    site.pages = [];
  }
  const hadSite = previous?.pages.some(isFromSite);
  const isUnread = site.pages.length === 0 && (own.length === 0 || hadSite || given.length > 0);
  const failure = isUnread
    ? nothingRead(subject, site, options.offline)
    : crawled.loss && wouldLose(subject, crawled.loss);
  if (failure) {
    if (steps.length === 0 || !isUnread) draft.discard();
    const { code, message, hint } = failure;
    const error = { code, message: previous ? `${message}\nThe old copy is kept.` : message, hint };
    const old = previous
      ? described(previous, draft.cacheEntry, 'failed')
      : { name: subject.name, version: subject.version, status: 'failed' as const, pages: 0 };
    return { ...old, skipped: site.skipped, error };
  }

  const isPackageOnly = site.pages.length === 0;
  const index: DocsIndex = {
    ...site,
    pages: [...site.pages, ...own],
    ...(isPackageOnly ? { method: 'package', isComplete: addresses.length === 0 } : {}),
  };
  if (isPackageOnly)
    emit({
      type: 'warning',
      message: `Only the package of ${subject.name} was read. ${nothingRead(subject, site, options.offline).message}`,
    });
  else if (!index.isComplete)
    emit({
      type: 'warning',
      message: `Some pages of ${subject.name} could not be read. The same command asks for them again.`,
    });
  draft.publish(index, renderReference(docsInCache(index, draft), undefined, new Date()));
  const changes = previous && changesBetween(previous, index);
  const status = !changes
    ? 'fetched'
    : Object.values(changes).flat().length > 0
      ? 'updated'
      : 'unchanged';
  return { ...described(index, draft.cacheEntry, status), changes };
}
