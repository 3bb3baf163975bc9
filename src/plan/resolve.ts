import semver from 'semver';
import { isSetUp } from '../recipes/make-recipe.js';
import type { Release } from '../registry/release.js';
import { IntegrateError } from '../system/errors.js';
import { installedAngular } from '../workspace/angular-packages.js';
import { recordedIntegrations } from '../workspace/manifest.js';
import type { Integration } from '../workspace/manifest-schema.js';
import { installedPackage } from '../workspace/packages.js';
import type { Workspace } from '../workspace/workspace.js';
import { candidatesFor, keepsInstalled, registryRange, withCompanions } from './candidates.js';
import { noRelease, refuseConflicts, refuseOtherAngular } from './version-errors.js';
import { fallbackOf, requestByName, type LibraryRequest, type Sources } from './requests.js';
import {
  chooseRelease,
  isIncompatibility,
  requiredPeers,
  unmetPeers,
  withoutPeers,
  type Choice,
  type Incompatibility,
  type VersionConstraints,
} from './choose-version.js';

export interface ResolvedLibrary extends Choice {
  request: LibraryRequest;
  /** The manifest's entry, if it is already integrated. */
  record?: Integration;
  /** The entry that this run replaces. */
  earlier?: Integration;
  /** Its package is in the workspace at this version already. */
  isInstalled: boolean;
  /** The names of the libraries that must succeed first. */
  requires: string[];
  /** The library that requires it, if the user did not request it. */
  requiredBy?: string;
  /** A newer release that did not fit, and why. */
  skippedRelease?: Incompatibility;
  /** If the user named an exact version: the peers whose ranges the workspace does not meet. */
  overridden?: string[];
}

export function declaredReleases({ root, dependencies }: Workspace): Map<string, Release> {
  return new Map(
    [...dependencies.keys()].flatMap((name): [string, Release][] => {
      const installed = installedPackage(root, name);
      return installed ? [[name, installed]] : [];
    }),
  );
}

/** The manifest's entry for a library. It counts only while the package is still a dependency. */
function currentRecord(workspace: Workspace, request: LibraryRequest): Integration | undefined {
  return recordedIntegrations(workspace.manifest, workspace.project.name).find(
    (entry) =>
      (entry.package === request.package || entry.name.toLowerCase() === request.name) &&
      (entry.temporary || workspace.dependencies.has(request.package)),
  );
}

class Resolver {
  readonly order: ResolvedLibrary[] = [];
  readonly releases: Map<string, Release>;

  constructor(
    private readonly workspace: Workspace,
    private readonly requests: readonly LibraryRequest[],
    private readonly sources: Sources,
    private readonly discovered: ReadonlyMap<string, string[]>,
  ) {
    this.releases = declaredReleases(workspace);
  }

  /** Depth first, so prerequisites come first and the user's order holds otherwise. */
  async visit(request: LibraryRequest, chain: string[] = []): Promise<void> {
    if (this.order.some((done) => done.request.name === request.name)) return;
    if (chain.includes(request.name)) {
      const cycle = [...chain.slice(chain.indexOf(request.name)), request.name].join(' → ');
      throw new IntegrateError(
        'cycle',
        `These libraries need each other, so none can go first: ${cycle}.`,
        'Install one of them with your package manager, then run again.',
      );
    }
    const library = await this.choose(request);
    if (!this.requests.includes(request)) library.requiredBy = chain.at(-1);
    for (const prerequisite of library.record ? [] : this.prerequisites(library)) {
      await this.visit(prerequisite, [...chain, request.name]);
      library.requires.push(prerequisite.name);
    }
    this.order.push(library);
  }

  private async choose(request: LibraryRequest): Promise<ResolvedLibrary> {
    const fallback = fallbackOf(request);
    const has = ({ package: name }: LibraryRequest): boolean =>
      this.workspace.dependencies.has(name);
    if (fallback && has(fallback) && !has(request)) return this.choose(fallback);

    const present = this.releases.get(request.package);
    const isInstalled =
      this.workspace.dependencies.has(request.package) && keepsInstalled(request, present);
    const record = currentRecord(this.workspace, request);
    const base = { request, isInstalled, requires: [], peers: [], earlier: record };
    if (record && !request.refresh) {
      const release = present ?? { name: request.package, version: record.version ?? '' };
      return { ...base, release, record };
    }

    refuseOtherAngular(request, this.workspace);
    const found =
      isInstalled && present
        ? [present]
        : await candidatesFor(request, this.workspace, this.sources);
    const overridden = semver.valid(request.range)
      ? unmetPeers(found[0] as Release, this.releases)
      : [];
    const candidates = found.map((release) =>
      withoutPeers(withCompanions(release, request.entry), overridden),
    );
    const constraints = this.constraints(request, found[0] as Release);
    const choice = (await chooseRelease(candidates, constraints)) as Choice | Incompatibility;
    if (isIncompatibility(choice)) {
      if (fallback) return { ...(await this.choose(fallback)), skippedRelease: choice };
      throw await noRelease(request, choice, this.workspace, this.sources.registry);
    }
    const isBest = choice.release === candidates[0];
    const best = isBest ? choice : await chooseRelease(candidates.slice(0, 1), constraints);

    // List peers that an earlier library also installs, because that library may be rolled back.
    const shared = requiredPeers(choice.release)
      .filter(([name]) => !this.workspace.dependencies.has(name) && !this.libraryOf(name))
      .flatMap(([name]) => this.releases.get(name) ?? []);
    for (const release of [choice.release, ...choice.peers])
      this.releases.set(release.name, release);
    return {
      ...base,
      ...choice,
      peers: [...choice.peers, ...shared],
      overridden,
      skippedRelease: best && this.whySkipped(best, choice.release),
    };
  }

  private whySkipped(best: Choice | Incompatibility, chosen: Release): Incompatibility | undefined {
    if (isIncompatibility(best)) return best;
    if (best.release === chosen) return undefined;
    const reason = `is made for a later Angular than the installed ${this.workspace.angularVersion}`;
    return { release: best.release, reason, cause: 'newer-angular' };
  }

  private constraints({ entry }: LibraryRequest, { version }: Release): VersionConstraints {
    const named = [...(entry?.lockstep ?? []), ...Object.keys(entry?.companions?.(version) ?? {})];
    return {
      releases: this.releases,
      registry: this.sources.registry,
      angular: installedAngular(this.workspace.root),
      isLibrary: (name) => this.libraryOf(name) !== undefined,
      indirectVersion: (name) =>
        named.includes(name) ? undefined : installedPackage(this.workspace.root, name)?.version,
    };
  }

  /** A peer is planned as a library of its own if the user requested it or the catalog has it. */
  private libraryOf(name: string): LibraryRequest | undefined {
    const asked = this.requests.find((request) => request.package === name);
    if (asked || this.workspace.dependencies.has(name)) return asked;
    const isInCatalog = this.sources.catalog.some((entry) => entry.package === name);
    return isInCatalog ? requestByName(this.sources.catalog, name) : undefined;
  }

  private prerequisites({ request, release, peers }: ResolvedLibrary): LibraryRequest[] {
    const named = (request.entry?.requires ?? this.discovered.get(request.name) ?? []).flatMap(
      (name) => {
        const wanted = requestByName(this.sources.catalog, name);
        return (
          this.libraryOf(wanted.package) ?? (isSetUp(wanted.entry, this.workspace) ? [] : wanted)
        );
      },
    );
    const byPeer = [release, ...peers]
      .flatMap(requiredPeers)
      .filter(([name]) => name !== request.package && !this.workspace.dependencies.has(name))
      .flatMap(([name]) => this.libraryOf(name) ?? []);
    return [...new Map([...named, ...byPeer].map((other) => [other.package, other])).values()];
  }
}

/** Chooses a version for each library and its prerequisites, and puts them in order. */
export async function resolveLibraries(
  workspace: Workspace,
  requests: readonly LibraryRequest[],
  sources: Sources,
  /** The prerequisites that packages and their docs have named, by library. */
  discovered: ReadonlyMap<string, string[]> = new Map(),
): Promise<ResolvedLibrary[]> {
  // Prefetch in parallel. The registry client caches the results.
  await Promise.all(
    requests
      .filter((request) => !request.direct && !workspace.dependencies.has(request.package))
      .map((request) => sources.registry.releases(request.package, registryRange(request))),
  );
  const resolver = new Resolver(workspace, requests, sources, discovered);
  for (const request of requests) await resolver.visit(request);
  const added = resolver.order.filter(({ record }) => !record).map(({ release }) => release.name);
  refuseConflicts(sources.catalog, resolver.releases, added);
  return resolver.order;
}
