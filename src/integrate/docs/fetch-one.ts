import { setTimeout as sleep } from 'node:timers/promises';
import { mentions } from '../../docs/authenticity.js';
import { Draft } from '../../docs/cache/draft.js';
import { isFromSite, qualityOf, type DocsIndex } from '../../docs/cache/index-file.js';
import { Shelf } from '../../docs/cache/shelf.js';
import { docsOnShelf } from '../../docs/choose-pages.js';
import { renderReference } from '../../docs/reference.js';
import { IntegrateError } from '../../system/errors.js';
import type { Errand } from './errand.js';
import type { Named } from './names.js';
import { failureOf, type FetchedDocs } from './options.js';
import { sourcesOf } from './sources.js';
import { subjectOf, type Subject } from './subjects.js';

export interface Wanted extends Named {
  /** Where it is known already, from the cache. */
  subject?: Subject;
}

function described(index: DocsIndex, shelf: Shelf, status: FetchedDocs['status']): FetchedDocs {
  const { name, version, pages, skipped, method } = index;
  const { directory, reference } = shelf;
  return {
    name,
    version,
    status,
    directory,
    reference,
    pages: pages.length,
    skipped,
    method,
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

function serves(
  index: DocsIndex,
  shelf: Shelf,
  given: readonly string[],
  { options, settings, isUpdate }: Errand,
): boolean {
  const isWhole =
    index.isComplete &&
    (!index.isCut || index.maxPages >= settings.maxPages) &&
    index.pages.every((page) => shelf.has(page));
  const isSame = given.every((address) => index.addresses.includes(address));
  return !isUpdate && (options.offline === true || (isWhole && isSame && !options.force));
}

async function waitForDraft(shelf: Shelf, { emit, signal }: Errand): Promise<Draft> {
  for (let isFirst = true; ; isFirst = false) {
    const draft = Draft.tryOpen(shelf);
    if (draft) return draft;
    if (isFirst)
      emit({
        type: 'warning',
        message: `Another run is writing ${shelf.directory}. Waiting for it.`,
      });
    await sleep(200, undefined, { signal });
  }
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

async function readInto(
  draft: Draft,
  subject: Subject,
  given: readonly string[],
  previous: DocsIndex | undefined,
  errand: Errand,
): Promise<FetchedDocs> {
  const { options, settings, isUpdate, emit } = errand;
  const { crawlSite } = await import('../../docs/crawl/crawl.js');
  if (options.force) draft.discard();
  const isSameSite = given.every((address) => previous?.addresses.includes(address));
  // The few pages that `add` read have no links to go on from.
  const basis = options.force || !isSameSite || previous?.method === 'pages' ? undefined : previous;
  const steps = draft.resume(JSON.stringify([given, basis?.fetched]));
  const { addresses, own } = await sourcesOf(subject, given, previous, draft, errand);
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
    reach: 'site' as const,
    maxPages,
    language: settings.language,
    previous: basis,
    refreshes: isUpdate,
    steps,
    onProgress,
  };
  const site = {
    ...(await crawlSite(job, await errand.reader(), draft)),
    addresses: [...addresses],
  };

  // A package's homepage may have passed to somebody else.
  const isFound = given.length === 0 && !previous && site.pages.length > 0;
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
  if (site.pages.length === 0 && (own.length === 0 || hadSite || given.length > 0)) {
    if (steps.length === 0) draft.discard();
    const { code, message, hint } = nothingRead(subject, site, options.offline);
    const error = { code, message: previous ? `${message}\nThe old copy is kept.` : message, hint };
    const old = previous
      ? described(previous, draft.shelf, 'failed')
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
  draft.publish(index, renderReference(docsOnShelf(index, draft), undefined, new Date()));
  const changes = previous && changesBetween(previous, index);
  const status = !changes
    ? 'fetched'
    : Object.values(changes).flat().length > 0
      ? 'updated'
      : 'unchanged';
  return { ...described(index, draft.shelf, status), changes };
}

/** Brings one library's docs into the cache, or leaves the cache as it was. */
async function fetchOne(
  subject: Subject,
  given: readonly string[],
  errand: Errand,
): Promise<FetchedDocs> {
  const shelf = Shelf.of(errand.settings.cacheDirectory, subject.package, subject.version);
  const before = shelf.index();
  if (before && serves(before, shelf, given, errand)) return described(before, shelf, 'cached');
  const draft = await waitForDraft(shelf, errand);
  try {
    // The run that was waited for may have done the work.
    const previous = shelf.index();
    if (previous && serves(previous, shelf, given, errand))
      return described(previous, shelf, 'cached');
    return await readInto(draft, subject, given, previous, errand);
  } finally {
    draft.release();
  }
}

/** One library, whose failure is its own and not the command's. */
export async function attempt(
  wanted: Wanted,
  given: readonly string[],
  errand: Errand,
): Promise<FetchedDocs> {
  try {
    return await fetchOne(
      wanted.subject ?? (await subjectOf(wanted, given.length > 0, errand)),
      given,
      errand,
    );
  } catch (error) {
    errand.signal.throwIfAborted();
    return {
      name: wanted.name,
      version: wanted.version ?? '',
      status: 'failed',
      pages: 0,
      skipped: [],
      error: failureOf(error),
    };
  }
}
