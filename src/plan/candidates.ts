import semver from 'semver';
import type { Release } from '../registry/registry.js';
import { IntegrateError } from '../system/errors.js';
import { listed } from '../system/text.js';
import type { LibraryRequest, Sources } from './requests.js';

/** An installed version is kept, unless the user asked for another. */
export function keepsInstalled(request: LibraryRequest, installed: Release | undefined): boolean {
  if (request.direct || !installed) return false;
  return semver.satisfies(installed.version, request.range, { includePrerelease: true });
}

async function publishedReleases(request: LibraryRequest, sources: Sources): Promise<Release[]> {
  const { package: name, range } = request;
  const releases = await sources.registry.releases(name, range);
  if (releases.length > 0) return releases;
  if (range !== '*') {
    throw new IntegrateError(
      'unknown-library',
      `The registry has no release of ${name} that matches ${range}.`,
      `See what there is with: npm view ${name} versions`,
    );
  }
  throw new IntegrateError(
    'unknown-library',
    `${name} is neither in the catalog nor in the registry.`,
    `Check the spelling. The catalog has: ${listed(sources.catalog.map((entry) => entry.name))}.`,
  );
}

/** The releases that could serve a request, best first. Never empty. */
export async function candidatesFor(request: LibraryRequest, sources: Sources): Promise<Release[]> {
  const releases = request.direct
    ? [request.direct.contents.manifest]
    : await publishedReleases(request, sources);
  const range = request.entry?.versions ?? '*';
  const supported = releases.filter(({ version }) =>
    semver.satisfies(version, range, { includePrerelease: true }),
  );
  if (supported.length > 0) return supported;
  throw new IntegrateError(
    'no-release',
    `The recipe for ${request.name} is written for ${request.package} ${range}, not ${releases[0]?.version}.`,
    `Leave the version out: fam-integrate add ${request.name}`,
  );
}

/** Packages released together are, to the plan, peers at exactly the same version. */
export function withLockstep(release: Release, lockstep: readonly string[] = []): Release {
  const pinned = Object.fromEntries(lockstep.map((name) => [name, release.version]));
  return { ...release, peerDependencies: { ...release.peerDependencies, ...pinned } };
}
