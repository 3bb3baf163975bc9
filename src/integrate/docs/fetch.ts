import { resolve } from 'node:path';
import semver from 'semver';
import { Shelf } from '../../docs/cache/shelf.js';
import { docsOnShelf } from '../../docs/choose-pages.js';
import type { Reader } from '../../docs/crawl/reader.js';
import { prerequisitesIn } from '../../docs/find/prerequisites.js';
import { checkedAddress } from '../../docs/site.js';
import { addressesByLibrary } from '../../plan/addressing.js';
import { checkSetting, readSettings } from '../../settings/settings.js';
import { IntegrateError } from '../../system/errors.js';
import { EXIT } from '../result.js';
import { askedAddress, fetchOne, type Errand } from './fetch-one.js';
import {
  answersTo,
  cachedDocs,
  dependenciesOf,
  parseNames,
  versionsOf,
  type Named,
} from './names.js';
import {
  failureOf,
  outcomeOf,
  type DocsEvent,
  type FetchedDocs,
  type FetchOptions,
  type Outcome,
} from './options.js';
import { subjectOf, type Subject } from './subjects.js';

const DNS_MS = 5000;

export type FetchResult = Outcome<{ libraries: FetchedDocs[]; warnings: string[] }>;

interface Wanted extends Named {
  /** Where it is known already, from the cache. */
  subject?: Subject;
}

function once<T>(make: () => Promise<T>): (() => Promise<T>) & { made?: Promise<T> } {
  const get = Object.assign(() => (get.made ??= make()), {
    made: undefined as Promise<T> | undefined,
  });
  return get;
}

function errandFor(
  options: FetchOptions,
  isUpdate: boolean,
  warnings: string[],
): Errand & { close: () => Promise<void> } {
  const {
    maxPages,
    delay,
    allowPrivateHosts = false,
    signal = new AbortController().signal,
  } = options;
  const cwd = resolve(options.cwd ?? '.');
  const settings = {
    ...(maxPages === undefined
      ? {}
      : { maxPages: checkSetting('maxPages', String(maxPages), '--max-pages') }),
    ...(delay === undefined ? {} : { delay: checkSetting('delay', String(delay), '--delay') }),
  };
  const all = { ...readSettings(), ...settings };
  const reader = once<Reader>(
    async () =>
      new (await import('../../docs/crawl/reader.js')).Reader(
        { ...all, allowPrivateHosts },
        signal,
        options.browser,
      ),
  );
  return {
    options,
    settings: all,
    signal,
    isUpdate,
    cwd,
    reader,
    dependencies: once(() => dependenciesOf(cwd, options.deps)),
    registry: once(async () => {
      const [{ NpmRegistry }, { Runner }] = await Promise.all([
        import('../../registry/registry.js'),
        import('../../system/runner.js'),
      ]);
      return new NpmRegistry(new Runner({ cwd, signal }));
    }),
    // Online, the newest release may be newer than the newest in the cache.
    cachedVersion: (name, range) =>
      cachedDocs(all.cacheDirectory)
        .filter(
          (entry) =>
            answersTo(entry, name) && (options.offline || entry.index.version === 'latest'),
        )
        .map(({ index }) => index.version)
        .find((version) => range === undefined || semver.satisfies(version, range)),
    emit: (event: DocsEvent): void => {
      if (event.type === 'warning') warnings.push(event.message);
      options.onEvent?.(event);
    },
    close: async () => (await reader.made)?.close(),
  };
}

async function wantedBy({
  options,
  settings,
  isUpdate,
  dependencies,
  emit,
}: Errand): Promise<Wanted[]> {
  const named = parseNames(options.libraries);
  const own = options.deps
    ? (await dependencies()).map(({ name, version }) => ({ name, version }))
    : [];
  if (!isUpdate && !options.all) {
    if (named.length > 0 || options.deps) return [...named, ...own];
    throw new IntegrateError(
      'no-libraries',
      'No library was named.',
      'Name some, as in: fam-integrate docs fetch acme-ui@1.2.0. Or pass --deps.',
    );
  }
  const all = cachedDocs(settings.cacheDirectory, (message) => emit({ type: 'warning', message }));
  const isWhole = options.all || (named.length === 0 && !options.deps);
  const chosen = [
    ...named.flatMap((word) => versionsOf(all, word, settings.cacheDirectory)),
    ...all.filter((entry) => isWhole || own.some(({ name }) => answersTo(entry, name))),
  ];
  return [...new Set(chosen)].map(({ index: { name, package: packageName, version } }) => ({
    name,
    version,
    subject: { name, package: packageName, version, ecosystem: 'npm' },
  }));
}

async function addressesFor(wanted: Wanted[], { options }: Errand): Promise<Map<string, string[]>> {
  const { url = [], offline = false, allowPrivateHosts = false } = options;
  const asked = [
    ...new Map(
      wanted.map(({ name, subject }) => [
        name,
        { name: name.toLowerCase(), package: subject?.package ?? name },
      ]),
    ).values(),
  ];
  // A prerequisite may be given an address before it is known to be one.
  const others = url
    .flatMap((given) => /^([^=:]+)=/.exec(given)?.[1] ?? [])
    .map((name) => ({ name: name.toLowerCase(), package: name }));
  const sorted = addressesByLibrary(url, [...asked, ...others], asked);
  const deadline = AbortSignal.timeout(DNS_MS);
  for (const [name, addresses] of sorted) {
    const checks = addresses.map((address) =>
      checkedAddress(address, { offline, allowPrivateHosts }, deadline),
    );
    sorted.set(name, await Promise.all(checks));
  }
  return sorted;
}

async function attempt(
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

/** Fetches what a library's docs ask for first, where an address is to be had, and else says how. */
async function fetchPrerequisites(
  { name, directory = '' }: FetchedDocs,
  addresses: Map<string, string[]>,
  seen: Set<string>,
  errand: Errand,
): Promise<FetchedDocs[]> {
  const { CATALOG, findEntry } = await import('../../recipes/catalog/index.js');
  const shelf = new Shelf(directory);
  const index = shelf.index();
  if (!index) return [];
  const { sitePages, readme } = docsOnShelf(index, shelf);
  const known = new Map([
    ...[...addresses.keys()].map((other) => [other, other] as const),
    ...CATALOG.flatMap((entry) =>
      [
        entry.package,
        ...(entry.name.length > 4 && entry.name !== 'markdown' ? [entry.name] : []),
      ].map((word) => [word, entry.name] as const),
    ),
  ]);
  const required = (findEntry(CATALOG, name)?.requires ?? []).map((other) => ({
    name: other,
    url: undefined,
  }));
  const fetched: FetchedDocs[] = [];
  for (const other of [
    ...required,
    ...prerequisitesIn([...sitePages, ...(readme ? [readme] : [])], known),
  ]) {
    if (seen.has(other.name) || other.name === index.package) continue;
    seen.add(other.name);
    // A word that only looks like a package must not start a crawl of whoever owns that name.
    const isKnown = findEntry(CATALOG, other.name) !== undefined;
    const given =
      addresses.get(other.name) ??
      [other.url ?? (isKnown ? [] : await askedAddress(other.name, errand))].flat();
    const docs =
      isKnown || given.length > 0 ? await attempt({ name: other.name }, given, errand) : undefined;
    const message = `The docs of ${name} name ${other.name} as a prerequisite. For its docs, run: fam-integrate docs fetch ${other.name} --url URL`;
    if (docs && !docs.error) fetched.push({ ...docs, requiredBy: name });
    else errand.emit({ type: 'warning', message });
  }
  return fetched;
}

function run(options: FetchOptions, isUpdate: boolean): Promise<FetchResult> {
  const body = { libraries: [] as FetchedDocs[], warnings: [] as string[] };
  const fill = async ({ libraries, warnings }: typeof body): Promise<number> => {
    const errand = errandFor(options, isUpdate, warnings);
    const add = (library: FetchedDocs): void => {
      libraries.push(library);
      errand.emit({ type: 'library', library });
    };
    try {
      const wanted = await wantedBy(errand);
      const addresses = await addressesFor(wanted, errand);
      const seen = new Set(wanted.map(({ name }) => name.toLowerCase()));
      for (const next of wanted) {
        const library = await attempt(next, addresses.get(next.name.toLowerCase()) ?? [], errand);
        add(library);
        if (library.status === 'fetched' && !options.deps)
          (await fetchPrerequisites(library, addresses, seen, errand)).forEach(add);
      }
    } finally {
      await errand.close();
    }
    if (
      libraries.length > 0 &&
      libraries.every(({ error }) => /^(no-address|newer-format|invalid-)/.test(error?.code ?? ''))
    )
      return EXIT.refused;
    return libraries.some(({ error }) => error) ? EXIT.failed : EXIT.done;
  };
  return outcomeOf(body, fill, options.signal);
}

/** Reads libraries' docs into the cache. Never throws. */
export function fetchDocs(options: FetchOptions = {}): Promise<FetchResult> {
  return run(options, false);
}

/** Asks the sites for what has changed. With no library named, for the whole cache. Never throws. */
export function updateDocs(options: FetchOptions = {}): Promise<FetchResult> {
  return run(options, true);
}
