import { setTimeout as sleep } from 'node:timers/promises';
import { Draft } from '../../docs/cache/draft.js';
import type { DocsIndex } from '../../docs/cache/index-file.js';
import { CacheEntry } from '../../docs/cache/cache-entry.js';
import type { DocsContext } from './context.js';
import type { LibrarySpec } from './names.js';
import { failureOf, type FetchedDocs } from './options.js';
import { toFetchedDocs, readInto } from './read-into-cache.js';
import { subjectOf, type Subject } from './subjects.js';
import { supersededBy } from './superseded.js';

export interface DocsRequest extends LibrarySpec {
  /** This is set if the library was already resolved from the cache. */
  subject?: Subject;
  /** The URLs that the user gave for another version of the library. */
  urls?: readonly string[];
}

function isCacheUsable(
  index: DocsIndex,
  cacheEntry: CacheEntry,
  given: readonly string[],
  { options, settings, isUpdate }: DocsContext,
): boolean {
  const isWhole =
    index.isComplete &&
    (!index.isCut || index.maxPages >= settings.maxPages) &&
    index.pages.every((page) => cacheEntry.has(page));
  const isSame = given.every((href) => index.addresses.includes(href));
  return !isUpdate && (options.offline === true || (isWhole && isSame && !options.force));
}

/** Warns and returns true if fetching again would store a later version's docs in this entry. */
async function keepsOlderVersion(
  index: DocsIndex,
  given: readonly string[],
  context: DocsContext,
): Promise<boolean> {
  const { options, isUpdate, emit } = context;
  const isSameSite = given.every((href) => index.addresses.includes(href));
  // A fetch after `add` is the first request for the whole site.
  if (options.force || !isSameSite || (index.method === 'pages' && !isUpdate)) return false;
  const newer = await supersededBy(index, context);
  if (newer === undefined) return false;
  const { name, version } = index;
  emit({
    type: 'warning',
    message: `The docs of ${name} ${version} stay as they are: their site has only current docs, and there is ${newer}. To replace them anyway: fam-integrate docs fetch ${name}@${version} --force`,
  });
  return true;
}

async function waitForDraft(cacheEntry: CacheEntry, { emit, signal }: DocsContext): Promise<Draft> {
  for (let isFirst = true; ; isFirst = false) {
    const draft = Draft.tryOpen(cacheEntry);
    if (draft) return draft;
    if (isFirst)
      emit({
        type: 'warning',
        message: `Another run is writing ${cacheEntry.directory}. Waiting for it.`,
      });
    await sleep(200, undefined, { signal });
  }
}

/** Fetches one library's docs into the cache. On failure the cache is unchanged. */
async function fetchOne(
  subject: Subject,
  given: readonly string[],
  context: DocsContext,
): Promise<FetchedDocs> {
  const cacheEntry = CacheEntry.of(
    context.settings.cacheDirectory,
    subject.package,
    subject.version,
  );
  const before = cacheEntry.index();
  if (
    before &&
    (isCacheUsable(before, cacheEntry, given, context) ||
      (await keepsOlderVersion(before, given, context)))
  )
    return toFetchedDocs(before, cacheEntry, 'cached');
  const draft = await waitForDraft(cacheEntry, context);
  try {
    // The run that we waited for may have fetched the docs already.
    const previous = cacheEntry.index();
    if (previous && isCacheUsable(previous, cacheEntry, given, context))
      return toFetchedDocs(previous, cacheEntry, 'cached');
    return await readInto(draft, subject, given, previous, context);
  } finally {
    draft.release();
  }
}

/** Fetches one library, and returns a failure as its result so that the command goes on. */
export async function tryFetch(
  wanted: DocsRequest,
  given: readonly string[],
  context: DocsContext,
): Promise<FetchedDocs> {
  try {
    return await fetchOne(
      wanted.subject ?? (await subjectOf(wanted, given.length > 0, context)),
      given,
      context,
    );
  } catch (error) {
    context.signal.throwIfAborted();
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
