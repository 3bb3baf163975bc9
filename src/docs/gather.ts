import { isReadme, type PackageContents } from '../registry/contents.js';
import { IntegrateError, messageOf } from '../system/errors.js';
import { shorten } from '../system/text.js';
import { assertPublic, parseAddress, withoutCredentials } from './address.js';
import { DocsCache } from './cache.js';
import { summariseDeclarations } from './declarations.js';
import type { DocsSubject, Page, SkippedPage } from './page.js';

// Leaves room, within the promised 5 seconds, to load the fetcher and to give up.
const TIME_LIMIT_MS = 4300;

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

/** All that was read about one library. */
export interface LibraryDocs extends DocsSubject {
  description: string | undefined;
  sitePages: Page[];
  readme: Page | undefined;
  declarations: Page | undefined;
  skipped: SkippedPage[];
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

async function sitePage(
  address: string,
  subject: DocsSubject,
  { offline, allowPrivateHosts }: DocsSettings,
  signal: AbortSignal,
): Promise<Page | SkippedPage> {
  const skipped = (reason: string): SkippedPage => ({ url: withoutCredentials(address), reason });
  try {
    const url = parseAddress(address);
    const cache = new DocsCache(subject);
    const cached = cache.pages().find(({ source }) => source === url.href);
    if (cached) return cached;
    if (offline) return skipped('the run was offline, and it is not in the cache');

    const { readPage } = await import('./read-page.js');
    const markdown = await readPage(url, subject, { allowPrivateHosts, signal });
    const page = { source: url.href, markdown };
    cache.add(page);
    return page;
  } catch (error) {
    return skipped(messageOf(error));
  }
}

/** Reads the site, from the cache where it can, and the package. A failing site fails nothing. */
export async function gatherDocs(
  { contents, ...subject }: DocsSubject & { contents: PackageContents },
  { urls, fromUser }: Addresses,
  settings: DocsSettings,
): Promise<LibraryDocs> {
  const deadline = new AbortController();
  const giveUp = (): void => deadline.abort();
  const timer = setTimeout(giveUp, TIME_LIMIT_MS);
  settings.signal?.addEventListener('abort', giveUp);
  let outcomes: (Page | SkippedPage)[];
  try {
    if (fromUser)
      await Promise.all(urls.map((url) => refuseBadAddress(url, settings, deadline.signal)));
    outcomes = await Promise.all(
      urls.map((url) => sitePage(url, subject, settings, deadline.signal)),
    );
  } finally {
    clearTimeout(timer);
    settings.signal?.removeEventListener('abort', giveUp);
  }

  const read = outcomes.filter((outcome) => 'markdown' in outcome);
  const inPackage = `${subject.package}@${subject.version}`;
  const [path, readme] = [...contents.texts].find(([file]) => isReadme(file)) ?? [];
  const declarations = summariseDeclarations(contents);
  return {
    ...subject,
    description: contents.manifest.description,
    // What an earlier run read at an address that its user gave is better than nothing.
    sitePages: read.length > 0 || fromUser ? read : new DocsCache(subject).pages(),
    readme: readme ? { source: `${path} in ${inPackage}`, markdown: readme } : undefined,
    declarations: declarations
      ? { source: `type declarations in ${inPackage}`, markdown: declarations }
      : undefined,
    skipped: outcomes.filter((outcome) => 'reason' in outcome),
  };
}
