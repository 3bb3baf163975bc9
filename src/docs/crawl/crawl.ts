import { parseAddress, PassingFault, UnreadPage } from '../address.js';
import type { Draft } from '../cache/draft.js';
import { FORMAT_VERSION, type DocsIndex, type Method } from '../cache/index-file.js';
import { Scope } from '../find/scope.js';
import { fromLlms } from './from-llms.js';
import { Harvest, keyOf } from './harvest.js';
import type { Crawl, CrawlJob } from './job.js';
import type { Reader } from './reader.js';
import type { Target } from './visit.js';
import { Walk } from './walk.js';

const SITEMAPS = ['sitemap.xml', 'sitemap-index.xml', 'sitemap_index.xml', 'sitemap.xml.gz'];

interface Outcome {
  method: Method;
  start: URL;
  isCut?: boolean;
}

function scopeOf({ subject, language }: Crawl, start: URL): Scope {
  const names = [subject.name, ...subject.package.replace('@', '').split('/')].map((name) =>
    name.toLowerCase(),
  );
  return new Scope(start, names, subject.version, language);
}

async function listedInSitemaps(
  { reader: { guest }, harvest, previous, refreshes }: Crawl,
  scope: Scope,
): Promise<Target[]> {
  const { readSitemaps } = await import('../find/sitemap.js');
  const refuses = (url: URL): string | undefined =>
    scope.isOnSite(url) ? undefined : 'it is on another site';
  const named = (await guest.robots(scope.root)).sitemaps;
  const guessed = [
    new URL(SITEMAPS[0] as string, scope.root),
    ...SITEMAPS.map((name) => new URL(`/${name}`, scope.root)),
  ];
  const guesses = [...new Set(guessed.map(({ href }) => href))].filter(
    (href) => !named.includes(href),
  );
  for (const addresses of [named, ...guesses.map((href) => [href])]) {
    const entries = await readSitemaps(
      addresses,
      { guest, refuses, skip: harvest.skip },
      addresses !== named,
    ).catch((error: unknown) => {
      // Without its sitemap, an update would take every page for removed.
      if (!(error instanceof PassingFault) || (refreshes && previous?.method === 'sitemap'))
        throw error;
      return [];
    });
    const targets = entries.flatMap(({ url: address, lastmod, language }) => {
      if (!scope.speaks(language))
        harvest.skip({ url: address, reason: 'it is in another language' });
      const url = scope.speaks(language) ? harvest.parse(address) : undefined;
      return url ? [{ url, lastmod }] : [];
    });
    // One that names only the start page is as good as none.
    if (targets.some(({ url }) => !scope.refuses(url) && keyOf(url) !== keyOf(scope.root)))
      return targets;
  }
  return [];
}

/** Reads the start page, to learn where it leads. A failure is noted when its turn comes. */
async function arrive({ reader, moved, harvest }: Crawl, given: URL): Promise<Target | undefined> {
  try {
    let reading = await reader.read(given, { moved });
    const onward = reading && reading.page.markdown.length < 400 ? reading.page.refresh : undefined;
    if (onward) reading = await reader.read(parseAddress(onward), { moved });
    return { url: reading?.url ?? given, isGiven: true, reading };
  } catch (error) {
    harvest.fail(given.href, error);
    return undefined;
  }
}

async function explore(crawl: Crawl, given: URL[]): Promise<Outcome> {
  const { reach, previous, harvest } = crawl;
  const isAgain =
    reach === 'site' && previous?.start !== undefined && previous.method !== 'package';
  let start = isAgain ? parseAddress(previous.start as string) : (given[0] as URL);
  let scope = scopeOf(crawl, start);
  const seeds: Target[] = given.map((url) => ({ url, isGiven: true }));
  const walk = async (
    method: Method,
    targets: Target[],
    followsLinks: boolean,
  ): Promise<Outcome> => {
    const walker = new Walk(crawl, scope, followsLinks);
    walker.enqueue(targets);
    await walker.run(crawl.steps ?? []);
    if (walker.hasFailed && crawl.refreshes)
      throw new PassingFault('its pages could not be read', false);
    return { method, start, isCut: walker.isCut };
  };
  const byLlms = async (): Promise<Outcome | undefined> => {
    const found = await fromLlms(crawl, start, scope);
    if (found?.links.length === 0) return { method: 'llms-full', start, isCut: found.isCut };
    const outcome =
      found &&
      (await walk(
        'llms',
        found.links.map((url) => ({ url })),
        false,
      ));
    return harvest.size > 0 ? outcome : undefined;
  };

  if (reach !== 'site') {
    const isIndex = /\/llms[\w-]*\.txt$/.test(start.pathname);
    if (!isIndex) await walk('pages', seeds, reach === 'near');
    if (isIndex || (reach === 'near' && harvest.size < 2)) await byLlms();
    return { method: 'pages', start };
  }

  await crawl.reader.guest.robots(start);
  const fromModels = isAgain && !previous.method.startsWith('llms') ? undefined : await byLlms();
  if (fromModels) return fromModels;
  const first = isAgain ? { url: start, isGiven: true } : await arrive(crawl, start);
  if (first && first.url.href !== start.href) {
    const { root } = scope;
    // A start page that leads to a page further down does not narrow the docs.
    if (!scope.contains(first.url)) [start, scope] = [first.url, scopeOf(crawl, first.url)];
    const fromThere = scope.root.href === root.href ? undefined : await byLlms();
    if (fromThere) return fromThere;
  }

  const heads = [...(first ? [first] : []), ...seeds.slice(1)];
  const listed = isAgain && previous.method === 'links' ? [] : await listedInSitemaps(crawl, scope);
  if (listed.length > 0) {
    const dates = new Map(listed.map(({ url, lastmod }) => [keyOf(url), lastmod]));
    const dated = heads.map((head) => ({ ...head, lastmod: dates.get(keyOf(head.url)) }));
    return walk('sitemap', [...dated, ...listed], false);
  }
  // An unchanged page gives no links, so those that were found through it are asked for directly.
  const earlier = isAgain
    ? [
        ...previous.pages,
        ...previous.skipped.filter(({ isFault, isOverLimit }) => isFault ?? isOverLimit),
      ]
    : [];
  const known = earlier
    .flatMap(({ url }) => (/^https?:/.test(url) ? (harvest.parse(url) ?? []) : []))
    .map((url) => ({ url }));
  return walk('links', [...heads, ...known], true);
}

/** Reads a library's site into a draft. A site that fails gives an index without pages, with the reasons. */
export async function crawlSite(job: CrawlJob, reader: Reader, draft: Draft): Promise<DocsIndex> {
  const { subject, addresses, reach, previous, maxPages } = job;
  const crawl: Crawl = {
    ...job,
    reader,
    harvest: new Harvest(draft),
    moved: { ...previous?.moved },
  };
  const { harvest, moved } = crawl;

  const given = addresses.flatMap((address) => harvest.parse(address) ?? []);
  let outcome: Outcome | undefined;
  try {
    if (given.length > 0) outcome = await explore(crawl, given);
  } catch (error) {
    // A few pages are better than none, where they are wanted in a hurry.
    const isLate = reach !== 'site' && reader.guest.signal.aborted;
    const cause = isLate ? new PassingFault('the site did not answer in time', false) : error;
    if (!(cause instanceof UnreadPage)) throw error;
    const unread = given.filter(
      (url) => !isLate || !(harvest.at(url) ?? harvest.skipped.has(url.href)),
    );
    for (const url of isLate ? unread : unread.slice(0, 1)) harvest.fail(url.href, cause);
  }
  const skipped = [...harvest.skipped.values()];
  return {
    formatVersion: FORMAT_VERSION,
    name: subject.name,
    package: subject.package,
    version: subject.version,
    addresses: [...addresses],
    start: outcome?.start.href,
    method: outcome?.method ?? 'pages',
    fetched: new Date().toISOString(),
    isComplete:
      reach === 'site' && outcome !== undefined && !skipped.some(({ isFault }) => isFault),
    maxPages,
    isCut: outcome?.isCut ?? false,
    pages: reach === 'site' && !outcome ? [] : harvest.pages,
    skipped,
    moved,
  };
}
