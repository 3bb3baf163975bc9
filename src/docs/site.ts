import { IntegrateError, messageOf } from '../system/errors.js';
import { Runner } from '../system/runner.js';
import { shorten } from '../system/text.js';
import { runWorker } from '../system/worker.js';
import { assertPublic, parseAddress, withoutCredentials } from './address.js';
import { DocsCache } from './cache.js';
import type { DocsSubject, Page, SkippedPage } from './page.js';

// Leaves room, within the promised 5 seconds, to load the fetcher and to give up.
const TIME_LIMIT_MS = 4300;
const EXTRACT_SECONDS = 30;
const EXTRACT_HEAP = ['--max-old-space-size=160', '--max-semi-space-size=4'];

export interface DocsSettings {
  offline: boolean;
  allowPrivateHosts: boolean;
  signal?: AbortSignal;
}

export interface Addresses {
  urls: readonly string[];
  /** A bad address from the user stops the run; one from a package is only skipped. */
  fromUser: boolean;
}

interface RawPage {
  /** As it was asked for, and where that led. */
  address: string;
  url: string;
  contentType: string;
  base64: string;
}

export interface ExtractJob {
  names: string[];
  downloads: RawPage[];
}

async function refuseBadAddress(
  address: string,
  settings: DocsSettings,
  deadline: AbortSignal,
): Promise<void> {
  try {
    const url = parseAddress(address);
    if (settings.offline || settings.allowPrivateHosts) return;
    const givenUp = new Promise((resolve) => deadline.addEventListener('abort', resolve));
    await Promise.race([assertPublic(url), givenUp]);
  } catch (error) {
    throw new IntegrateError(
      'invalid-url',
      `--url ${shorten(withoutCredentials(address), 100)} cannot be used: ${messageOf(error)}.`,
      'Give a public address such as https://example.com/docs, or allow a private one.',
    );
  }
}

async function obtain(
  given: string,
  cached: Page[],
  { offline, allowPrivateHosts }: DocsSettings,
  signal: AbortSignal,
): Promise<Page | RawPage | SkippedPage> {
  const skipped = (reason: string): SkippedPage => ({ url: withoutCredentials(given), reason });
  try {
    const address = parseAddress(given);
    const page = cached.find(({ source }) => source === address.href);
    if (page) return page;
    if (offline) return skipped('the run was offline, and it is not in the cache');

    const { download } = await import('./download.js');
    const { url, contentType, body } = await download(address, { allowPrivateHosts, signal });
    return { address: address.href, url: url.href, contentType, base64: body.toString('base64') };
  } catch (error) {
    return skipped(messageOf(error));
  }
}

async function withDeadline<T>(
  outer: AbortSignal | undefined,
  action: (deadline: AbortSignal) => Promise<T>,
): Promise<T> {
  const deadline = new AbortController();
  const giveUp = (): void => deadline.abort();
  const timer = setTimeout(giveUp, TIME_LIMIT_MS);
  outer?.addEventListener('abort', giveUp);
  try {
    return await action(deadline.signal);
  } finally {
    clearTimeout(timer);
    outer?.removeEventListener('abort', giveUp);
  }
}

/** Parsing a large page takes many times its size in memory, so a short-lived process does it. */
async function extract(job: ExtractJob, signal?: AbortSignal): Promise<(Page | SkippedPage)[]> {
  if (job.downloads.length === 0) return [];
  const runner = new Runner({ cwd: process.cwd(), signal, timeoutSeconds: EXTRACT_SECONDS });
  try {
    const { stdout } = await runWorker(runner, 'docs/extract-worker.js', job, {
      nodeFlags: EXTRACT_HEAP,
    });
    return JSON.parse(stdout) as (Page | SkippedPage)[];
  } catch {
    return job.downloads.map(({ address }) => ({
      url: address,
      reason: 'it is too complex to read',
    }));
  }
}

/** Reads a library's pages, from the cache where it can. A failing site fails nothing. */
export async function readSite(
  subject: DocsSubject,
  { urls, fromUser }: Addresses,
  settings: DocsSettings,
): Promise<{ sitePages: Page[]; skipped: SkippedPage[] }> {
  const cache = new DocsCache(subject);
  const cached = cache.pages();
  const obtained = await withDeadline(settings.signal, async (deadline) => {
    if (fromUser) await Promise.all(urls.map((url) => refuseBadAddress(url, settings, deadline)));
    return Promise.all(urls.map((url) => obtain(url, cached, settings, deadline)));
  });

  const downloads = obtained.filter((outcome) => 'base64' in outcome);
  const extracted = await extract(
    { names: [subject.name, subject.package], downloads },
    settings.signal,
  );
  for (const outcome of extracted) if ('markdown' in outcome) cache.add(outcome);

  const outcomes = obtained.map((outcome) =>
    'base64' in outcome ? (extracted[downloads.indexOf(outcome)] as Page | SkippedPage) : outcome,
  );
  const pages = outcomes.filter((outcome) => 'markdown' in outcome);
  return {
    // What an earlier run read, at an address that its user gave, is better than nothing.
    sitePages: pages.length > 0 || fromUser ? pages : cached,
    skipped: outcomes.filter((outcome) => 'reason' in outcome),
  };
}
