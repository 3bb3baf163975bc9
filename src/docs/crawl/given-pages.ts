import semver from 'semver';
import { parseUrl, TransientError, UnreadPage } from '../url.js';
import type { Scope } from '../find/scope.js';
import { otherTagsFor, versionInUrl, withoutVersion } from '../find/source-version.js';
import { keyOf } from './page-key.js';
import type { Crawl } from './job.js';
import type { Reading } from './reader.js';

/** A page that only sends its reader on has less text than this. */
export const MAX_FORWARDING_CHARACTERS = 400;

function isAbsent(error: unknown): boolean {
  return error instanceof TransientError ? error.code === 'ENOTFOUND' : error instanceof UnreadPage;
}

/**
 * Reads a URL that the crawl was given. A recipe or a package can only predict where a version's
 * docs are, so where they are absent or closed to robots, the current ones are read under their own URL.
 */
export async function readGiven(crawl: Crawl, url: URL): Promise<Reading | undefined> {
  const { reader, moved, isFromUser, reach, subject } = crawl;
  const current = isFromUser ? undefined : withoutVersion(url);
  const tags = current && reach === 'site' ? otherTagsFor(url, subject.package) : [];
  for (const candidate of current ? [url, ...tags] : []) {
    try {
      const reading = await reader.read(candidate, { moved });
      if (!reading?.noindex) return reading;
    } catch (error) {
      if (!isAbsent(error)) throw error;
    }
  }
  return reader.read(current ?? url, { moved, mayBeAppRoute: true });
}

/** Reads the start page, to learn where it leads. A failure is noted, and gives nothing. */
export async function arrive(crawl: Crawl, url: URL): Promise<Reading | undefined> {
  const { reader, moved, crawlResult } = crawl;
  try {
    const reading = await readGiven(crawl, url);
    const page = reading?.page;
    if (page) crawlResult.structure.learn(page);
    return page?.refresh && page.markdown.length < MAX_FORWARDING_CHARACTERS
      ? await reader.read(parseUrl(page.refresh), { moved })
      : reading;
  } catch (error) {
    crawlResult.fail(url.href, error, !url.pathname.endsWith('/'));
    return undefined;
  }
}

/** The start page of the wanted version's docs, where the site's version menu links to it. */
export async function arriveAtVersion(
  { reader, moved, subject }: Crawl,
  start: Reading,
  scope: Scope,
): Promise<Reading | undefined> {
  if (versionInUrl(start.url.href) !== undefined) return undefined;
  const wanted = semver.coerce(subject.version);
  const entrances = [start.url, scope.root, new URL('/', scope.root)].map(keyOf);
  const [best] = start.page.links
    .flatMap((link) => {
      const version = versionInUrl(link);
      const plain = version === undefined ? undefined : withoutVersion(new URL(link));
      const rank = plain ? entrances.indexOf(keyOf(plain)) : -1;
      const isSameLine = `${subject.version}.`.startsWith(`${version}.`);
      // An earlier minor's folder is an archive, and the wanted release may be the current one.
      const fits =
        isSameLine ||
        (wanted !== null && semver.satisfies(semver.coerce(version) ?? '', `^${wanted.version}`));
      return rank >= 0 && fits ? { link, rank: rank + (isSameLine ? 0 : entrances.length) } : [];
    })
    .sort((a, b) => a.rank - b.rank);
  try {
    const reading = best && (await reader.read(parseUrl(best.link), { moved }));
    return reading && !reading.noindex && versionInUrl(reading.url.href) !== undefined
      ? reading
      : undefined;
  } catch (error) {
    // A passing fault must not put another version's docs in the cache for good.
    if (error instanceof UnreadPage && !(error instanceof TransientError)) return undefined;
    throw error;
  }
}
