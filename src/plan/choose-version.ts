import semver from 'semver';
import type { Registry } from '../registry/registry.js';
import type { Release } from '../registry/release.js';
import { ANGULAR_CORE as CORE, type InstalledAngular } from '../workspace/angular-packages.js';
import { closestToAngular } from './angular-fit.js';

const FIRST_IVY_ONLY = 13;

/** What a release must be compatible with. */
export interface VersionConstraints {
  /** The workspace's own dependencies, and what the plan has chosen so far. */
  releases: ReadonlyMap<string, Release>;
  /** The version of a package that is installed only as a transitive dependency. */
  indirectVersion: (name: string) => string | undefined;
  /** Whether the package is itself a library in the plan, whose version is chosen separately. */
  isLibrary: (name: string) => boolean;
  registry: Registry;
  angular: InstalledAngular;
}

export interface Choice {
  release: Release;
  /** The required peers that the workspace lacks. */
  peers: Release[];
}

/** Why the best candidate does not fit. `reason` continues a sentence that starts with its version. */
export interface Incompatibility {
  release: Release;
  reason: string;
  /** The installed package that is outside its peer range. */
  unmetPeer?: string;
  /** The package whose own peer range rules it out. */
  conflictingPackage?: Release;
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

/** A specifier that is not a semver range, such as `workspace:*`, allows any version. */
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

function findPeerConflict(
  release: Release,
  present: VersionConstraints['releases'],
): Incompatibility | undefined {
  const peers = Object.entries(release.peerDependencies ?? {});
  // If several peers conflict, report Angular itself.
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
      return { release, reason, conflictingPackage: other };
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

async function checkRelease(
  release: Release,
  constraints: VersionConstraints,
): Promise<Choice | Incompatibility> {
  const incompatibility = findPeerConflict(release, constraints.releases);
  if (incompatibility) return incompatibility;
  if (release.heldBack?.isStrict) {
    const reason = `is younger than ${release.heldBack.setting} allows`;
    return { release, reason, cause: 'too-young' };
  }

  const releases = new Map(constraints.releases).set(release.name, release);
  const peers: Release[] = [];
  const missing = requiredPeers(release).filter(([name, range]) => {
    const indirect = constraints.indirectVersion(name);
    return (
      !releases.has(name) && !constraints.isLibrary(name) && !(indirect && allows(range, indirect))
    );
  });
  // Prefetch in parallel. The registry client caches the results.
  await Promise.all(missing.map(([name, range]) => releasesOf(name, range, constraints)));
  for (const [name, range] of missing) {
    if (releases.has(name)) continue;
    const all = await releasesOf(name, range, constraints);
    const candidates = all.filter(({ version }) => allows(range, version));
    const outcome = await chooseRelease(candidates, { ...constraints, releases });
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

function hasAngularPeer(release: Release): boolean {
  return Object.keys(release.peerDependencies ?? {}).some((name) => name.startsWith('@angular/'));
}

/**
 * Whether its open-ended peer range dates from View Engine, whose packages Angular 16 and later
 * cannot use.
 */
function isViewEngine({ peerDependencies }: Release): boolean {
  const range = semver.validRange(peerDependencies?.[CORE]);
  return range !== null && (semver.minVersion(range)?.major ?? 0) < FIRST_IVY_ONLY;
}

/** Whether an earlier release fits only because its Angular peer range is vaguer than a later one's. */
export function hasVaguerAngularPeer(earlier: Release, later: Release): boolean {
  return (
    (hasAngularPeer(later) && !hasAngularPeer(earlier)) ||
    (isViewEngine(earlier) && !isViewEngine(later))
  );
}

function isForOlderAngular(
  { peerDependencies }: Release,
  { releases }: VersionConstraints,
): boolean {
  const [range, core] = [semver.validRange(peerDependencies?.[CORE]), releases.get(CORE)];
  return range !== null && core !== undefined && semver.gtr(core.version, range);
}

/** The first candidate that fits, with its peers. If none fits, returns why the first one does not. */
export async function chooseRelease(
  candidates: readonly Release[],
  constraints: VersionConstraints,
): Promise<Choice | Incompatibility | undefined> {
  let first: Incompatibility | undefined;
  let sawOutdatedRelease = false;
  for (const candidate of closestToAngular(candidates, constraints.angular)) {
    // An early release without any Angular peer would fit only by accident.
    if (first && hasAngularPeer(first.release) && !hasAngularPeer(candidate)) continue;
    if (sawOutdatedRelease && isViewEngine(candidate)) continue;
    const outcome = await checkRelease(candidate, constraints);
    if (!isIncompatibility(outcome)) return outcome;
    first ??= outcome;
    sawOutdatedRelease ||= isForOlderAngular(candidate, constraints);
  }
  return first;
}
