import { compareVersions } from '../../dependencies/versions.js';
import type { Cached } from '../../docs/cache/cache-entry.js';
import { withoutVersion } from '../../docs/find/source-version.js';
import { checkedUrl } from '../../docs/site.js';
import { urlsByLibrary } from '../../plan/flags-by-library.js';
import { IntegrateError } from '../../system/errors.js';
import { EXIT } from '../../run/result.js';
import { docsContextFor, type DocsContext } from './context.js';
import { attempt, type Wanted } from './fetch-one.js';
import { answersTo, cachedDocs, parseNames, versionsOf, type Named } from './names.js';
import { outcomeOf, type FetchedDocs, type FetchOptions, type Outcome } from './options.js';
import { fetchPrerequisites } from './prerequisites.js';
import { hasUsersUrls } from './sources.js';

const DNS_MS = 5000;

export type FetchResult = Outcome<{ libraries: FetchedDocs[]; warnings: string[] }>;

function asCached({ index: { name, package: packageName, version } }: Cached): Wanted {
  return { name, version, subject: { name, package: packageName, version, ecosystem: 'npm' } };
}

/** A dependency that has docs in the cache gets those of the version that the project has now. */
function atProjectVersion({ name, version }: Named, all: readonly Cached[]): Wanted[] {
  const entries = all.filter((entry) => answersTo(entry, name));
  const [newest] = entries;
  if (!newest) return [];
  const same =
    version === undefined
      ? newest
      : entries.find(({ index }) => compareVersions(index.version, version) === 0);
  if (same) return [asCached(same)];
  const addresses = (hasUsersUrls(newest.index) ? newest.index.addresses : [])
    .filter((address) => URL.canParse(address))
    .map((address) => withoutVersion(new URL(address))?.href ?? address);
  return [{ name, version, addresses }];
}

async function wantedBy({
  options,
  settings,
  isUpdate,
  dependencies,
  emit,
}: DocsContext): Promise<Wanted[]> {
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

/** Returns what writes a library's skill, once the choices for it are known to be sound. */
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

async function addressesFor(
  wanted: Wanted[],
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
  // A prerequisite may be given an address before it is known to be one.
  const others = url
    .flatMap((given) => /^([^=:]+)=/.exec(given)?.[1] ?? [])
    .map((name) => ({ name: name.toLowerCase(), package: name }));
  const sorted = urlsByLibrary(url, [...asked, ...others], asked);
  const deadline = AbortSignal.timeout(DNS_MS);
  for (const [name, addresses] of sorted) {
    const checks = addresses.map((address) =>
      checkedUrl(address, { offline, allowPrivateHosts }, deadline),
    );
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
      const wanted = await wantedBy(context);
      const addresses = await addressesFor(wanted, context);
      const seen = new Set(wanted.map(({ name }) => name.toLowerCase()));
      const wantsSkill = options.skill ?? options.template ?? options.output;
      const withSkill = wantsSkill ? await skillWriter(context, wanted.length) : undefined;
      for (const next of wanted) {
        const library = await attempt(
          next,
          addresses.get(next.name.toLowerCase()) ?? next.addresses ?? [],
          context,
        );
        add(withSkill && !library.error ? await withSkill(library) : library);
        if (library.status === 'fetched' && !options.deps)
          (await fetchPrerequisites(library, addresses, seen, context)).forEach(add);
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

/** Asks the sites for what has changed. With no library named, for the whole cache. Never throws. */
export function updateDocs(options: FetchOptions = {}): Promise<FetchResult> {
  return run(options, true);
}
