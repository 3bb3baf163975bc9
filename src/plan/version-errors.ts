import semver from 'semver';
import type { Registry } from '../registry/registry.js';
import type { Release } from '../registry/release.js';
import { IntegrateError } from '../system/errors.js';
import type { Workspace } from '../workspace/workspace.js';
import type { LibraryRequest, Sources } from './requests.js';
import { allows, type Incompatibility } from './choose-version.js';

export function refuseOtherAngular(
  { name, entry }: LibraryRequest,
  { angularVersion }: Workspace,
): void {
  if (allows(entry?.angular, angularVersion)) return;
  throw new IntegrateError(
    'no-release',
    `${name} needs Angular ${entry?.angular}, and this workspace has ${angularVersion}.`,
    'Move to such an Angular with ng update, then run again.',
  );
}

/** A release of the conflicting package, in the same major, that accepts the library. */
async function findCompatibleRelease(
  { release, conflictingPackage }: Incompatibility,
  registry: Registry,
): Promise<Release | undefined> {
  if (!conflictingPackage) return undefined;
  const others = await registry.releases(
    conflictingPackage.name,
    `${semver.major(conflictingPackage.version)}.x`,
  );
  return others.find((other) => allows(other.peerDependencies?.[release.name], release.version));
}

export async function noRelease(
  { name, direct }: LibraryRequest,
  incompatibility: Incompatibility,
  workspace: Workspace,
  registry: Registry,
): Promise<IntegrateError> {
  const { release, reason } = incompatibility;
  if (incompatibility.cause === 'too-young') {
    return new IntegrateError(
      'no-release',
      `${name} has no release that your package manager would install yet: ${release.version} ${reason}.`,
      `Wait, or if you trust it, list it under ${release.heldBack?.exemptions ?? 'the exemptions from that setting'}.`,
    );
  }
  const isAngular = incompatibility.unmetPeer === '@angular/core';
  const place = isAngular ? `Angular ${workspace.angularMajor}` : 'this workspace';
  const other = await findCompatibleRelease(incompatibility, registry);
  return new IntegrateError(
    isAngular ? 'no-release' : 'conflict',
    direct
      ? `${name} ${release.version} does not fit ${place}: it ${reason}.`
      : `${name} has no release that fits ${place}: the newest, ${release.version}, ${reason}.`,
    other
      ? `${other.name} ${other.version} accepts it. Run: ${workspace.packageManager.name} add ${other.name}@${other.version}, commit, and run this again.`
      : direct || incompatibility.conflictingPackage
        ? 'Move one of the two to a version that suits the other, or leave this library out.'
        : `To try it anyway: fam-integrate add ${name}@${release.version}`,
  );
}

/** `present` holds what the workspace has and what the plan adds. */
export function refuseConflicts(
  catalog: Sources['catalog'],
  present: ReadonlyMap<string, Release>,
  added: readonly string[],
): void {
  for (const entry of catalog) {
    for (const [other, reason] of Object.entries(entry.conflicts ?? {})) {
      const pair = [entry.package, other];
      if (!pair.every((name) => present.has(name)) || !pair.some((name) => added.includes(name)))
        continue;
      throw new IntegrateError(
        'conflict',
        `${entry.name} cannot share an app with ${other}: ${reason}`,
        'Keep one of the two.',
      );
    }
  }
}
