// A peer range names a major version of Angular, but a release may need features of its newest
// minor.
import semver from 'semver';
import type { Release } from '../registry/release.js';
import { isAngularPackage, type InstalledAngular } from '../workspace/angular-packages.js';

/** Orders the releases of Angular's own packages: the installed version, its minor, earlier minors, later ones. */
export function closestToAngular(
  releases: readonly Release[],
  angular: InstalledAngular,
): readonly Release[] {
  const name = releases[0]?.name ?? '';
  if (!isAngularPackage(name)) return releases;
  const wanted = angular.group.get(name) ?? angular.version;
  const rank = ({ version, deprecated }: Release): number => {
    if (angular.group.has(name) && version === wanted) return 0;
    if (deprecated || semver.major(version) !== semver.major(wanted))
      return Number.MAX_SAFE_INTEGER;
    const ahead = semver.minor(version) - semver.minor(wanted);
    return ahead === 0 ? 1 : ahead < 0 ? 2 : 2 + ahead;
  };
  return releases.toSorted((a, b) => rank(a) - rank(b));
}

/** The publish date of the first Angular minor after the installed one. */
function nextMinorDate(cores: readonly Release[], installed: string): number {
  const newer = `>${semver.major(installed)}.${semver.minor(installed)}`;
  return cores
    .filter(({ version }) => semver.satisfies(version, newer))
    .reduce((first, { published = Infinity }) => Math.min(first, published), Infinity);
}

/**
 * The releases to try if `failed` does not compile, best first. A release published before the next
 * Angular minor cannot depend on it. Without dates, an earlier minor is more likely to help than an
 * earlier patch.
 */
export function olderReleases(
  releases: readonly Release[],
  failed: Release,
  cores: readonly Release[],
  angular: InstalledAngular,
): Release[] {
  const cutoff = nextMinorDate(cores, angular.version);
  const mayNeedNewer = (failed.published ?? 0) >= cutoff;
  const rank = ({ version, published = Infinity }: Release): number => {
    if (mayNeedNewer && published < cutoff) return 0;
    return semver.diff(version, failed.version) === 'patch' ? 2 : 1;
  };
  return releases
    .filter(({ version }) => semver.lt(version, failed.version))
    .toSorted((a, b) => rank(a) - rank(b));
}
