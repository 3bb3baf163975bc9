import { mentions } from '../../docs/page-checks.js';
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

export function toFetchedDocs(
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
  { addresses: urls, skipped }: DocsIndex,
  isOffline: boolean | undefined,
): IntegrateError {
  const hint = `Say where they are: fam-integrate docs fetch ${name}@${version} --url https://example.com/docs`;
  if (isOffline)
    return new IntegrateError(
      'offline',
      `The docs of ${name} cannot be read offline.`,
      'Run again without --offline.',
    );
  if (urls.length === 0)
    return new IntegrateError('no-address', `Nothing says where the docs of ${name} are.`, hint);
  const reasons = skipped
    .toSorted((a, b) => Number(b.isFault ?? 0) - Number(a.isFault ?? 0))
    .slice(0, 3)
    .map(({ url, reason }) => `${url}: ${reason}`);
  const isTransient = skipped.some(({ isFault }) => isFault);
  return new IntegrateError(
    'docs-unread',
    [`No page of the docs of ${name} could be read.`, ...reasons].join('\n'),
    isTransient ? 'Check the connection and the URL, then run again.' : hint,
  );
}

function docsLost({ name, version }: Subject, loss: string): IntegrateError {
  const command = `fam-integrate docs fetch ${name}@${version}`;
  return new IntegrateError(
    'docs-lost',
    `The docs of ${name} seem to have moved: ${loss}.`,
    `Say where they are now: ${command} --url URL. Or take the site as it is: ${command} --force`,
  );
}

/** Crawls the site, and reports what the result would lose against the cached copy. */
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
  // If a later version is cached, the site's new location has that version's docs.
  if (!mayHaveMoved || (earlier && newerEntries(earlier, context).length > 0))
    return { site, loss };
  // Crawl again from the start page, so that redirects lead to the new location.
  const fromStart = { ...job, previous: undefined, refreshes: false, steps: [] };
  const moved = await crawlSite(fromStart, await context.reader(), draft);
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
  const isSameSite = given.every((href) => previous?.addresses.includes(href));
  // The few pages that `add` cached have no stored links, so they cannot seed a crawl.
  const basis = options.force || !isSameSite || previous?.method === 'pages' ? undefined : previous;
  const steps = draft.resume(JSON.stringify([given, basis?.fetched]));
  const { urls, isFromUser, own } = await sourcesOf(subject, given, previous, draft, context);
  const onProgress = (done: number, total: number): void =>
    emit({ type: 'progress', library: subject.name, done, total });
  // An update must not drop pages that were fetched under a larger limit.
  const maxPages =
    options.maxPages === undefined
      ? Math.max(settings.maxPages, previous?.maxPages ?? 0)
      : settings.maxPages;
  const job = {
    subject,
    urls: options.offline ? [] : urls,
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
  const site = { ...crawled.site, addresses: [...urls] };

  // A package's homepage may have changed owner. The URLs of the catalog and of Angular are trusted.
  const isKnown = subject.entry !== undefined || subject.package.startsWith('@angular/');
  const isFound = given.length === 0 && !previous && !isKnown && site.pages.length > 0;
  if (
    isFound &&
    !site.pages
      .slice(0, 20)
      .some((page) => mentions(draft.text(page), [subject.name, subject.package]))
  ) {
    site.skipped = [{ url: urls[0] ?? '', reason: `it never mentions ${subject.name}` }];
    site.pages = [];
  }
  const hadSite = previous?.pages.some(isFromSite);
  const isUnread = site.pages.length === 0 && (own.length === 0 || hadSite || given.length > 0);
  const failure = isUnread
    ? nothingRead(subject, site, options.offline)
    : crawled.loss && docsLost(subject, crawled.loss);
  if (failure) {
    if (steps.length === 0 || !isUnread) draft.discard();
    const { code, message, hint } = failure;
    const error = { code, message: previous ? `${message}\nThe old copy is kept.` : message, hint };
    const old = previous
      ? toFetchedDocs(previous, draft.cacheEntry, 'failed')
      : { name: subject.name, version: subject.version, status: 'failed' as const, pages: 0 };
    return { ...old, skipped: site.skipped, error };
  }

  const isPackageOnly = site.pages.length === 0;
  const index: DocsIndex = {
    ...site,
    pages: [...site.pages, ...own],
    ...(isPackageOnly ? { method: 'package', isComplete: urls.length === 0 } : {}),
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
  return { ...toFetchedDocs(index, draft.cacheEntry, status), changes };
}
