import { decodeText } from '../../system/text-file.js';
import { slug } from '../../system/text.js';
import { TransientError, UnreadPageError } from '../url.js';
import { mentions } from '../page-checks.js';
import { extractText, kindOf } from '../extract/text-page.js';
import { LLMS_FILES, parseLlms, splitFull } from '../find/llms.js';
import type { Scope } from '../find/scope.js';
import { versionInUrl } from '../find/source-version.js';
import type { Download } from '../net/polite-fetcher.js';
import type { Crawl } from './job.js';
import { validatorsOf } from './page-reader.js';

const MAX_BYTES = 20_000_000;
const MAX_UNSPLIT_CHARACTERS = 20_000;

export interface LlmsResult {
  /**
   * The pages that the file lists. If there are none, the file's own text was added to the crawl.
   */
  links: URL[];
  isCut?: boolean;
}

function isFullFile(path: string): boolean {
  return path.endsWith('-full.txt');
}

async function open(
  crawl: Crawl,
  url: URL,
  isConditional: boolean = false,
): Promise<Download | undefined> {
  const known = crawl.previous?.pages.filter(({ from }) => from === url.href) ?? [];
  const isWhole =
    isConditional &&
    !crawl.previous?.isCut &&
    known.every((page) => crawl.crawlResult.draft.cacheEntry.has(page));
  try {
    const found = await crawl.reader.fetcher.find(url, {
      maxBytes: MAX_BYTES,
      headers: validatorsOf(isWhole ? known[0] : undefined),
    });
    // Many sites answer every URL with their start page.
    return found && (found.isUnchanged || (found.body.length > 0 && kindOf(found) === 'text'))
      ? found
      : undefined;
  } catch (error) {
    // Another method may still work, unless the cached docs came from this file.
    const wasUsed = crawl.previous?.method.startsWith('llms') && crawl.refreshes;
    if (!(error instanceof UnreadPageError) || (error instanceof TransientError && wasUsed))
      throw error;
    if (error instanceof TransientError && crawl.reach === 'site')
      crawl.crawlResult.failListing(url.href, error);
    return undefined;
  }
}

/** Adds a full llms file as pages. It returns whether the page limit was reached. */
function addFullFile(
  { crawlResult, previous, maxPages }: Crawl,
  asked: URL,
  file: Download,
): boolean {
  const from = asked.href;
  if (file.isUnchanged) {
    for (const page of previous?.pages ?? []) if (page.from === from) crawlResult.keep(page);
    return false;
  }
  const { text } = decodeText(file.body);
  const parts =
    text.length > MAX_UNSPLIT_CHARACTERS ? splitFull(text) : [{ title: '', text, href: undefined }];
  const [etag, lastModified] = ['etag', 'last-modified'].map(
    (name) => file.headers.get(name) ?? undefined,
  );
  let isCut = false;
  for (const [at, { href, title, text: part }] of parts.entries()) {
    const own = href === undefined ? undefined : crawlResult.parse(new URL(href, file.url).href);
    const named = new URL(parts.length === 1 ? from : `#/${slug(title).toLowerCase()}`, from);
    const url =
      [own, named].find((candidate) => candidate && !crawlResult.at(candidate)) ??
      new URL(`${named.href}-${at}`);
    isCut = crawlResult.size >= maxPages;
    if (isCut) {
      crawlResult.skipOverLimit(url.href, maxPages);
      continue;
    }
    try {
      const page = extractText({
        url: own ?? file.url,
        contentType: 'text/markdown; charset=utf-8',
        body: Buffer.from(part),
      });
      crawlResult.add(url, { page, etag, lastModified }, { from });
    } catch (error) {
      crawlResult.fail(url.href, error);
    }
  }
  return isCut;
}

/** Looks for llms.txt and its variants, under the docs' path and then at the site's root. */
export async function fromLlms(
  crawl: Crawl,
  start: URL,
  scope: Scope,
): Promise<LlmsResult | undefined> {
  const { subject, crawlResult, reach } = crawl;
  const isGiven = LLMS_FILES.some((name) => start.pathname.endsWith(`/${name}`));
  const folders = [...new Set([scope.root.href, new URL('/', start).href])];
  const names = reach === 'site' ? LLMS_FILES : LLMS_FILES.slice(0, 1);
  // Within the docs the full file always wins, so asking for it first saves a request.
  const fullFirst = names.toSorted((a, b) => Number(isFullFile(b)) - Number(isFullFile(a)));
  const places = isGiven
    ? [start]
    : folders.flatMap((folder) =>
        (scope.contains(new URL(folder)) ? fullFirst : names).map((name) => new URL(name, folder)),
      );

  for (const place of places) {
    const file = await open(crawl, place, crawl.previous?.method === 'llms-full');
    if (!file) continue;
    // A full file inside the docs is used whatever it links to, so its links need not be parsed.
    if (file.isUnchanged || (isFullFile(place.pathname) && scope.contains(place)))
      return { links: [], isCut: addFullFile(crawl, place, file) };
    const { text } = decodeText(file.body);
    const { links, hasContent, ownText } = parseLlms(text, file.url);
    const listed = links.flatMap((href) => crawlResult.parse(href) ?? []);
    const onSite = listed.filter(
      (url) => scope.isOnSite(url) && !/\/llms[\w-]*\.txt$/.test(url.pathname),
    );
    const own = onSite.filter((url) => scope.contains(url));
    // The file at a site's root may be about other products than this one.
    const isAbove = !scope.contains(place);
    if (isAbove && own.length === 0 && !mentions(text, [subject.name, subject.package])) continue;
    // A file above a version's folder describes the current docs, so only its links into the folder
    // are used.
    if (isAbove && versionInUrl(place.href) !== versionInUrl(scope.root.href)) {
      if (own.length === 0) continue;
      return { links: own };
    }
    const isShared = isAbove && own.length > 0 && own.length < onSite.length / 2;

    const isFull = isFullFile(place.pathname);
    const fullPlace = new URL('llms-full.txt', place);
    const wantsFull =
      reach === 'site' && isAbove && !isShared && !isGiven && place.pathname.endsWith('/llms.txt');
    const full = wantsFull ? await open(crawl, fullPlace, true) : undefined;
    if (full) return { links: [], isCut: addFullFile(crawl, fullPlace, full) };
    if (isFull || (hasContent && own.length === 0)) {
      for (const url of isFull ? [] : listed)
        crawlResult.skip({
          url: url.href,
          reason: scope.whyExcluded(url) ?? 'it is a file for models',
        });
      return { links: [], isCut: addFullFile(crawl, place, file) };
    }
    if (own.length === 0) continue;
    const isOwnManual = !isShared || mentions(ownText, [subject.name, subject.package]);
    if (hasContent && isOwnManual) addFullFile(crawl, place, file);
    return { links: listed.filter((url) => !scope.isOnSite(url) || onSite.includes(url)) };
  }
  return undefined;
}
