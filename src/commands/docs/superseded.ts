import semver from 'semver';
import { compareVersions, parseVersion } from '../../dependencies/versions.js';
import { isFromSite, type DocsIndex } from '../../docs/cache/index-file.js';
import { versionDescribedBy } from '../../docs/cache/losses.js';
import type { DocsContext } from './context.js';
import { cachedDocs } from './names.js';
import { publishedVersion } from './subjects.js';

// Within this time, a release is unlikely to have changed the site since it was read.
const RECENT_MS = 24 * 3600 * 1000;

function hostOf({ start, addresses }: DocsIndex): string | undefined {
  const href = start ?? addresses[0] ?? '';
  return URL.canParse(href) ? new URL(href).host.replace(/^www\./, '') : undefined;
}

/** The cache's entries for later versions of the same package. */
export function newerEntries(index: DocsIndex, { settings }: DocsContext): DocsIndex[] {
  if (!parseVersion(index.version)) return [];
  return cachedDocs(settings.cacheDirectory)
    .map((entry) => entry.index)
    .filter(
      (other) =>
        other.package === index.package && compareVersions(other.version, index.version) > 0,
    );
}

/** The registry is asked only if the entry is known to be of a published package. */
async function newerLineInRegistry(
  index: DocsIndex,
  context: DocsContext,
): Promise<string | undefined> {
  const isPublished = index.isFromUser === false || !index.pages.every(isFromSite);
  const isRecent = Date.now() - Date.parse(index.fetched) < RECENT_MS;
  if (!isPublished || isRecent || !semver.valid(index.version)) return undefined;
  const newest = await publishedVersion(index.package, '*', context).catch(() => undefined);
  return newest !== undefined && semver.gtr(newest, `^${index.version}`) ? newest : undefined;
}

/**
 * The later version that an entry's site now describes. Fetching again would then mislabel its docs.
 */
export async function supersededBy(
  index: DocsIndex,
  context: DocsContext,
): Promise<string | undefined> {
  const hasCurrentDocs = index.pages.some(isFromSite) && versionDescribedBy(index) === undefined;
  if (!hasCurrentDocs || !parseVersion(index.version)) return undefined;
  const newer = newerEntries(index, context);
  const onSameSite = newer.find((other) => hostOf(other) === hostOf(index));
  if (onSameSite) return onSameSite.version;
  // The user has given each version a site of its own.
  if (index.isFromUser && newer.some(({ isFromUser }) => isFromUser)) return undefined;
  const used = (await context.dependencies()).filter(({ name }) => name === index.package);
  const isUpgraded = used.every(({ version = '' }) => compareVersions(version, index.version) > 0);
  return (isUpgraded ? used[0]?.version : undefined) ?? newerLineInRegistry(index, context);
}
