import semver from 'semver';
import type { Registry } from '../registry/registry.js';
import type { Release } from '../registry/release.js';
import { ANGULAR_CORE as CORE, type InstalledAngular } from '../workspace/angular-packages.js';
import { closestToAngular } from './angular-fit.js';

const FIRST_IVY_ONLY = 13;

/** What a release has to fit into. */
export interface VersionConstraints {
  /** The workspace's own dependencies, and what the plan has chosen so far. */
  releases: ReadonlyMap<string, Release>;
  /** The version of a package that is there only because another needs it. */
  indirectVersion: (name: string) => string | undefined;
  /** Whether a package is a library of the plan, which gets its version in its own turn. */
  isLibrary: (name: string) => boolean;
  registry: Registry;
  angular: InstalledAngular;
}

export interface Choice {
  release: Release;
  /** The required peers that the workspace lacks. */
  peers: Release[];
}

/** Why the best candidate does not fit, as words that follow its version. */
export interface Incompatibility {
  release: Release;
  reason: string;
  /** The installed package that is outside its peer range. */
  unmetPeer?: string;
  /** The package whose own peer range rules it out. */
  objector?: Release;
  /** Why it was skipped although its peer ranges fit. */
  cause?: 'newer-angular' | 'too-young';
}

export function isIncompatibility(outcome: Choice | Incompatibility): outcome is Incompatibility {
  return 'reason' in outcome;
}

export function requiredPeers(release: Release): [string, string][] {
  return Object.entries(release.peerDependencies ?? {}).filter(
    ([name]) => !release.peerDependenciesMeta?.[name]?.optional,
  );
}

/** A range that is no range, such as `workspace:*`, rules nothing out. */
export function allows(range: string | undefined, version: string): boolean {
  if (range === undefined || !semver.validRange(range)) return true;
  return semver.satisfies(version, range, { includePrerelease: true });
}

export function unmetPeers(
  { peerDependencies = {} }: Release,
  present: VersionConstraints['releases'],
): string[] {
  return Object.keys(peerDependencies).filter(
    (name) =>
      present.has(name) && !allows(peerDependencies[name], present.get(name)?.version ?? ''),
  );
}

export function withoutPeers(release: Release, names: readonly string[]): Release {
  const kept = Object.entries(release.peerDependencies ?? {}).filter(
    ([name]) => !names.includes(name),
  );
  return { ...release, peerDependencies: Object.fromEntries(kept) };
}

function clash(
  release: Release,
  present: VersionConstraints['releases'],
): Incompatibility | undefined {
  const peers = Object.entries(release.peerDependencies ?? {});
  // Where several peers clash, Angular itself is the one to name.
  peers.sort(([a], [b]) => Number(b === CORE) - Number(a === CORE));
  for (const [name, range] of peers) {
    const version = present.get(name)?.version;
    if (version && !allows(range, version))
      return { release, reason: `needs ${name} ${range}, not ${version}`, unmetPeer: name };
  }
  for (const other of present.values()) {
    const range = other.peerDependencies?.[release.name];
    if (!allows(range, release.version)) {
      const reason = `does not suit ${other.name} ${other.version}, which needs ${release.name} ${range}`;
      return { release, reason, objector: other };
    }
  }
  return undefined;
}

function releasesOf(
  name: string,
  range: string,
  { registry }: VersionConstraints,
): Promise<Release[]> {
  return registry.releases(name, semver.prerelease(range) ? range : '*');
}

async function fit(
  release: Release,
  surroundings: VersionConstraints,
): Promise<Choice | Incompatibility> {
  const incompatibility = clash(release, surroundings.releases);
  if (incompatibility) return incompatibility;
  if (release.heldBack?.isStrict) {
    const reason = `is younger than ${release.heldBack.setting} allows`;
    return { release, reason, cause: 'too-young' };
  }

  const releases = new Map(surroundings.releases).set(release.name, release);
  const peers: Release[] = [];
  const lacking = requiredPeers(release).filter(([name, range]) => {
    const indirect = surroundings.indirectVersion(name);
    return (
      !releases.has(name) && !surroundings.isLibrary(name) && !(indirect && allows(range, indirect))
    );
  });
  // Asked side by side, and remembered.
  await Promise.all(lacking.map(([name, range]) => releasesOf(name, range, surroundings)));
  for (const [name, range] of lacking) {
    if (releases.has(name)) continue;
    const all = await releasesOf(name, range, surroundings);
    const candidates = all.filter(({ version }) => allows(range, version));
    const outcome = await chooseRelease(candidates, { ...surroundings, releases });
    if (!outcome) return { release, reason: `needs ${name} ${range}, which the registry lacks` };
    if (isIncompatibility(outcome)) {
      const peer = `${name} ${outcome.release.version}`;
      return {
        release,
        reason: `needs ${name} ${range}, and ${peer} ${outcome.reason}`,
        cause: outcome.cause,
      };
    }
    for (const added of [outcome.release, ...outcome.peers]) {
      peers.push(added);
      releases.set(added.name, added);
    }
  }
  return { release, peers };
}

function namesAngular(release: Release): boolean {
  return Object.keys(release.peerDependencies ?? {}).some((name) => name.startsWith('@angular/'));
}

/** Its open range dates from View Engine, whose packages no Angular since 16 can read. */
function isAncient({ peerDependencies }: Release): boolean {
  const range = semver.validRange(peerDependencies?.[CORE]);
  return range !== null && (semver.minVersion(range)?.major ?? 0) < FIRST_IVY_ONLY;
}

/** An earlier release whose peers fit only because they say less than a later one's. */
export function saysLessOfAngular(earlier: Release, later: Release): boolean {
  return (
    (namesAngular(later) && !namesAngular(earlier)) || (isAncient(earlier) && !isAncient(later))
  );
}

function isOutgrown({ peerDependencies }: Release, { releases }: VersionConstraints): boolean {
  const [range, core] = [semver.validRange(peerDependencies?.[CORE]), releases.get(CORE)];
  return range !== null && core !== undefined && semver.gtr(core.version, range);
}

/** The first candidate that fits, with its peers; else why the first does not. */
export async function chooseRelease(
  candidates: readonly Release[],
  surroundings: VersionConstraints,
): Promise<Choice | Incompatibility | undefined> {
  let first: Incompatibility | undefined;
  let isPastFitting = false;
  for (const candidate of closestToAngular(candidates, surroundings.angular)) {
    // An early release that names no Angular at all fits only by saying nothing.
    if (first && namesAngular(first.release) && !namesAngular(candidate)) continue;
    if (isPastFitting && isAncient(candidate)) continue;
    const outcome = await fit(candidate, surroundings);
    if (!isIncompatibility(outcome)) return outcome;
    first ??= outcome;
    isPastFitting ||= isOutgrown(candidate, surroundings);
  }
  return first;
}
