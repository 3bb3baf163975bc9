import semver from 'semver';
import { parseUrl, TransientError, UnreadPageError } from '../url.js';
import type { Scope } from '../find/scope.js';
import { otherTagsFor, versionInUrl, withoutVersion } from '../find/source-version.js';
import { keyOf } from './page-key.js';
import type { Crawl } from './job.js';
import type { LoadedPage } from './page-reader.js';

/** A page that only redirects has less text than this. */
export const MAX_FORWARDING_CHARACTERS = 400;

function isAbsent(error: unknown): boolean {
  return error instanceof TransientError
    ? error.code === 'ENOTFOUND'
    : error instanceof UnreadPageError;
}

/**
 * Reads a URL that the crawl was given. A recipe or a package can only guess where a version's docs
 * are. If they are absent or closed to robots, the current docs are read under their own URL.
 */
export async function readGiven(crawl: Crawl, url: URL): Promise<LoadedPage | undefined> {
  const { reader, moved, isFromUser, reach, subject } = crawl;
  const current = isFromUser ? undefined : withoutVersion(url);
  const tags = current && reach === 'site' ? otherTagsFor(url, subject.package) : [];
  for (const candidate of current ? [url, ...tags] : []) {
    try {
      const loaded = await reader.read(candidate, { moved });
      if (!loaded?.noindex) return loaded;
    } catch (error) {
      if (!isAbsent(error)) throw error;
    }
  }
  return reader.read(current ?? url, { moved, mayBeAppRoute: true });
}

/** Reads the start page to learn where it leads. A failure is recorded, and gives undefined. */
export async function readStartPage(crawl: Crawl, url: URL): Promise<LoadedPage | undefined> {
  const { reader, moved, crawlResult } = crawl;
  try {
    const loaded = await readGiven(crawl, url);
    const page = loaded?.page;
    if (page) crawlResult.structure.learn(page);
    return page?.refresh && page.markdown.length < MAX_FORWARDING_CHARACTERS
      ? await reader.read(parseUrl(page.refresh), { moved })
      : loaded;
  } catch (error) {
    crawlResult.fail(url.href, error, !url.pathname.endsWith('/'));
    return undefined;
  }
}

/** The start page of the wanted version's docs, where the site's version menu links to it. */
export async function readVersionedStartPage(
  { reader, moved, subject }: Crawl,
  start: LoadedPage,
  scope: Scope,
): Promise<LoadedPage | undefined> {
  if (versionInUrl(start.url.href) !== undefined) return undefined;
  const wanted = semver.coerce(subject.version);
  const startKeys = [start.url, scope.root, new URL('/', scope.root)].map(keyOf);
  const [best] = start.page.links
    .flatMap((link) => {
      const version = versionInUrl(link);
      const plain = version === undefined ? undefined : withoutVersion(new URL(link));
      const rank = plain ? startKeys.indexOf(keyOf(plain)) : -1;
      const isSameLine = `${subject.version}.`.startsWith(`${version}.`);
      // An earlier minor's folder is an archive, and the wanted release may be the current one.
      const fits =
        isSameLine ||
        (wanted !== null && semver.satisfies(semver.coerce(version) ?? '', `^${wanted.version}`));
      return rank >= 0 && fits ? { link, rank: rank + (isSameLine ? 0 : startKeys.length) } : [];
    })
    .sort((a, b) => a.rank - b.rank);
  try {
    const loaded = best && (await reader.read(parseUrl(best.link), { moved }));
    return loaded && !loaded.noindex && versionInUrl(loaded.url.href) !== undefined
      ? loaded
      : undefined;
  } catch (error) {
    // A transient error must not lead to another version's docs being cached for good.
    if (error instanceof UnreadPageError && !(error instanceof TransientError)) return undefined;
    throw error;
  }
}
