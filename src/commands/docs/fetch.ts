import { compareVersions } from '../../dependencies/versions.js';
import type { Cached } from '../../docs/cache/cache-entry.js';
import { withoutVersion } from '../../docs/find/source-version.js';
import { checkedUrl } from '../../docs/site.js';
import { urlsByLibrary } from '../../plan/flags-by-library.js';
import { IntegrateError } from '../../system/errors.js';
import { EXIT } from '../../run/result.js';
import { docsContextFor, type DocsContext } from './context.js';
import { tryFetch, type DocsRequest } from './fetch-one.js';
import { hasName, cachedDocs, parseSpecs, versionsOf, type LibrarySpec } from './names.js';
import { outcomeOf, type FetchedDocs, type FetchOptions, type Outcome } from './options.js';
import { fetchPrerequisites } from './prerequisites.js';
import { hasUrlsFromUser } from './sources.js';

const DNS_MS = 5000;

export type FetchResult = Outcome<{ libraries: FetchedDocs[]; warnings: string[] }>;

function asCached({ index: { name, package: packageName, version } }: Cached): DocsRequest {
  return { name, version, subject: { name, package: packageName, version, ecosystem: 'npm' } };
}

/** A dependency with cached docs is fetched at the version that the project has now. */
function atProjectVersion({ name, version }: LibrarySpec, all: readonly Cached[]): DocsRequest[] {
  const entries = all.filter((entry) => hasName(entry, name));
  const [newest] = entries;
  if (!newest) return [];
  const same =
    version === undefined
      ? newest
      : entries.find(({ index }) => compareVersions(index.version, version) === 0);
  if (same) return [asCached(same)];
  const urls = (hasUrlsFromUser(newest.index) ? newest.index.addresses : [])
    .filter((href) => URL.canParse(href))
    .map((href) => withoutVersion(new URL(href))?.href ?? href);
  return [{ name, version, urls }];
}

async function requestsOf({
  options,
  settings,
  isUpdate,
  dependencies,
  emit,
}: DocsContext): Promise<DocsRequest[]> {
  const named = parseSpecs(options.libraries);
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
    ...(isWhole ? all : []),
  ];
  const wanted = [
    ...chosen.map(asCached),
    ...own.flatMap((dependency) => atProjectVersion(dependency, all)),
  ];
  return [
    ...new Map(
      wanted.map((one) => [`${one.subject?.package ?? one.name}@${one.version}`, one]),
    ).values(),
  ];
}

/** Validates the skill options, and returns a function that writes a library's skill. */
async function skillWriter(
  { options, cwd }: DocsContext,
  count: number,
): Promise<(library: FetchedDocs) => Promise<FetchedDocs>> {
  const { template, output, agentsMd, ask } = options;
  const { templateNamed, writeSkill } = await import('./write-skill.js');
  templateNamed(template);
  if (output !== undefined && count > 1)
    throw new IntegrateError(
      'invalid-option',
      '--output is the folder of one skill, and several libraries were named.',
      'Leave it out, or name one library.',
    );
  return async (library) => {
    const libraries = [`${library.name}@${library.version}`];
    const { path, error } = await writeSkill({ libraries, cwd, template, output, agentsMd, ask });
    return { ...library, skill: path, error };
  };
}

async function urlsFor(
  wanted: DocsRequest[],
  { options }: DocsContext,
): Promise<Map<string, string[]>> {
  const { url = [], offline = false, allowPrivateHosts = false } = options;
  const asked = [
    ...new Map(
      wanted.map(({ name, subject }) => [
        name,
        { name: name.toLowerCase(), package: subject?.package ?? name },
      ]),
    ).values(),
  ];
  // `--url` may name a prerequisite that has not been discovered yet.
  const others = url
    .flatMap((given) => /^([^=:]+)=/.exec(given)?.[1] ?? [])
    .map((name) => ({ name: name.toLowerCase(), package: name }));
  const sorted = urlsByLibrary(url, [...asked, ...others], asked);
  const deadline = AbortSignal.timeout(DNS_MS);
  for (const [name, urls] of sorted) {
    const checks = urls.map((href) => checkedUrl(href, { offline, allowPrivateHosts }, deadline));
    sorted.set(name, await Promise.all(checks));
  }
  return sorted;
}

function run(options: FetchOptions, isUpdate: boolean): Promise<FetchResult> {
  const body = { libraries: [] as FetchedDocs[], warnings: [] as string[] };
  const fill = async ({ libraries, warnings }: typeof body): Promise<number> => {
    const context = docsContextFor(options, isUpdate, warnings);
    const add = (library: FetchedDocs): void => {
      libraries.push(library);
      context.emit({ type: 'library', library });
    };
    try {
      const wanted = await requestsOf(context);
      const urls = await urlsFor(wanted, context);
      const seen = new Set(wanted.map(({ name }) => name.toLowerCase()));
      const wantsSkill = options.skill ?? options.template ?? options.output;
      const withSkill = wantsSkill ? await skillWriter(context, wanted.length) : undefined;
      for (const next of wanted) {
        const library = await tryFetch(
          next,
          urls.get(next.name.toLowerCase()) ?? next.urls ?? [],
          context,
        );
        add(withSkill && !library.error ? await withSkill(library) : library);
        if (library.status === 'fetched' && !options.deps)
          (await fetchPrerequisites(library, urls, seen, context)).forEach(add);
      }
    } finally {
      await context.close();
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

/** Asks the sites for changes. With no library named, it updates the whole cache. Never throws. */
export function updateDocs(options: FetchOptions = {}): Promise<FetchResult> {
  return run(options, true);
}
