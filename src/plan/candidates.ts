import semver from 'semver';
import type { RecipeDefinition } from '../recipes/definition.js';
import type { Release } from '../registry/release.js';
import { IntegrateError } from '../system/errors.js';
import { ANGULAR_CORE, installedAngular } from '../workspace/angular-packages.js';
import type { Workspace } from '../workspace/workspace.js';
import { olderReleases } from './angular-fit.js';
import type { LibraryRequest, Sources } from './requests.js';
import { hasVaguerAngularPeer } from './choose-version.js';

/** An installed version is kept, unless the user asked for another. */
export function keepsInstalled(request: LibraryRequest, installed: Release | undefined): boolean {
  if (request.direct || !installed) return false;
  return semver.satisfies(installed.version, request.range, { includePrerelease: true });
}

/**
 * The range to request from the registry. It includes prereleases only if the recipe is written for
 * them.
 */
export function registryRange({ range, entry }: LibraryRequest): string {
  const versions = entry?.versions ?? '*';
  return range === '*' && semver.minVersion(versions)?.prerelease.length ? versions : range;
}

async function publishedReleases(request: LibraryRequest, sources: Sources): Promise<Release[]> {
  const { package: name, range } = request;
  const releases = await sources.registry.releases(name, registryRange(request));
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
    'Check the spelling. To see the catalog, run: fam-integrate list',
  );
}

async function olderCandidates(
  releases: readonly Release[],
  failed: Release,
  { root }: Workspace,
  { registry }: Sources,
): Promise<Release[]> {
  const comparable = releases.filter((release) => !hasVaguerAngularPeer(release, failed));
  const cores = await registry.releases(ANGULAR_CORE, '*');
  const older = olderReleases(comparable, failed, cores, installedAngular(root));
  if (older.length > 0) return older;
  throw new IntegrateError(
    'no-release',
    `${failed.name} has no release before ${failed.version} to try.`,
    'Update Angular with ng update, then run again.',
  );
}

/** The releases that could serve a request, best first. Never empty. */
export async function candidatesFor(
  request: LibraryRequest,
  workspace: Workspace,
  sources: Sources,
): Promise<Release[]> {
  const releases = request.direct
    ? [request.direct.contents.manifest]
    : await publishedReleases(request, sources);
  const range = request.entry?.followsAngular
    ? `${workspace.angularMajor}.x`
    : (request.entry?.versions ?? '*');
  const supported = releases.filter(({ version }) =>
    semver.satisfies(version, range, { includePrerelease: true }),
  );
  if (request.olderThan) return olderCandidates(supported, request.olderThan, workspace, sources);
  if (supported.length > 0) return supported;
  throw new IntegrateError(
    'no-release',
    `The recipe for ${request.name} is written for ${request.package} ${range}, not ${releases[0]?.version}.`,
    `Leave the version out: fam-integrate add ${request.name}`,
  );
}

/** Adds the other packages that the recipe needs to the release's required peers. */
export function withCompanions(release: Release, entry: RecipeDefinition | undefined): Release {
  const pinned = Object.fromEntries((entry?.lockstep ?? []).map((name) => [name, release.version]));
  const companions = entry?.companions?.(release.version) ?? {};
  const optional = Object.entries(release.peerDependenciesMeta ?? {});
  return {
    ...release,
    peerDependencies: { ...companions, ...release.peerDependencies, ...pinned },
    peerDependenciesMeta: Object.fromEntries(optional.filter(([name]) => !(name in companions))),
  };
}
