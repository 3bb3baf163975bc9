import { setTimeout as sleep } from 'node:timers/promises';
import { Draft } from '../../docs/cache/draft.js';
import type { DocsIndex } from '../../docs/cache/index-file.js';
import { CacheEntry } from '../../docs/cache/cache-entry.js';
import type { DocsContext } from './context.js';
import type { Named } from './names.js';
import { failureOf, type FetchedDocs } from './options.js';
import { described, readInto } from './read-into-cache.js';
import { subjectOf, type Subject } from './subjects.js';
import { supersededBy } from './superseded.js';

export interface Wanted extends Named {
  /** Where it is known already, from the cache. */
  subject?: Subject;
  /** Where the user said that another version's docs are. */
  addresses?: readonly string[];
}

function serves(
  index: DocsIndex,
  cacheEntry: CacheEntry,
  given: readonly string[],
  { options, settings, isUpdate }: DocsContext,
): boolean {
  const isWhole =
    index.isComplete &&
    (!index.isCut || index.maxPages >= settings.maxPages) &&
    index.pages.every((page) => cacheEntry.has(page));
  const isSame = given.every((address) => index.addresses.includes(address));
  return !isUpdate && (options.offline === true || (isWhole && isSame && !options.force));
}

/** Whether reading the site again would put a later version's docs in this entry. That is said. */
async function isToStay(
  index: DocsIndex,
  given: readonly string[],
  context: DocsContext,
): Promise<boolean> {
  const { options, isUpdate, emit } = context;
  const isSameSite = given.every((address) => index.addresses.includes(address));
  // A fetch after `add` is the first request for the whole site.
  if (options.force || !isSameSite || (index.method === 'pages' && !isUpdate)) return false;
  const newer = await supersededBy(index, context);
  if (newer === undefined) return false;
  const { name, version } = index;
  emit({
    type: 'warning',
    message: `The docs of ${name} ${version} stay as they are: their site has only current docs, and there is ${newer}. To replace them all the same: fam-integrate docs fetch ${name}@${version} --force`,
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

/** Brings one library's docs into the cache, or leaves the cache as it was. */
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
    (serves(before, cacheEntry, given, context) || (await isToStay(before, given, context)))
  )
    return described(before, cacheEntry, 'cached');
  const draft = await waitForDraft(cacheEntry, context);
  try {
    // The run that was waited for may have done the work.
    const previous = cacheEntry.index();
    if (previous && serves(previous, cacheEntry, given, context))
      return described(previous, cacheEntry, 'cached');
    return await readInto(draft, subject, given, previous, context);
  } finally {
    draft.release();
  }
}

/** One library, whose failure is its own and not the command's. */
export async function attempt(
  wanted: Wanted,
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
