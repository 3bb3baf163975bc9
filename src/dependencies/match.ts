import { compareNumbers, compareVersions, newest, parseVersion, type Version } from './versions.js';

export type Match = 'exact' | 'close' | 'outdated' | 'mismatch' | 'missing';

/**
 * A sort key in which smaller is nearer: a later part differs, then by less, then the newer wins.
 */
function distance(wanted: Version, { release }: Version): number[] {
  const gaps = wanted.release.map((part, index) => (release[index] ?? 0) - part);
  const first = gaps.findIndex(Boolean);
  if (first < 0) return [-gaps.length];
  const gap = gaps[first] ?? 0;
  const side = Math.sign(gap);
  return [-first, Math.abs(gap), -side, ...release.slice(first + 1).map((part) => part * side)];
}

function grade(wanted: Version, found: Version): Match {
  const [[major, minor = 0], [foundMajor, foundMinor = 0]] = [wanted.release, found.release];
  if (major !== foundMajor) return 'mismatch';
  return Math.abs(minor - foundMinor) <= 1 ? 'close' : 'outdated';
}

/** The cached version that is nearest to the wanted one, and how near it is. */
export function bestMatch(
  wanted: string | undefined,
  cached: readonly string[],
): { match: Match; version?: string } {
  if (cached.length === 0) return { match: 'missing' };
  if (wanted === undefined) return { match: 'mismatch', version: newest(cached) };
  const same = cached.filter((version) => compareVersions(version, wanted) === 0);
  if (same.length > 0) return { match: 'exact', version: same.includes(wanted) ? wanted : same[0] };

  const target = parseVersion(wanted);
  const [nearest] = cached
    .flatMap((version) => {
      const found = parseVersion(version);
      if (!target || !found) return [];
      return { version, match: grade(target, found), away: distance(target, found) };
    })
    .sort((a, b) => compareNumbers(a.away, b.away) || compareVersions(b.version, a.version));
  return { match: nearest?.match ?? 'mismatch', version: nearest?.version ?? newest(cached) };
}
