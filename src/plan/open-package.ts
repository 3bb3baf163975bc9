import semver from 'semver';
import type { PackageSource } from '../derive/related-packages.js';
import { docsUrlsForSetUp } from '../docs/find/docs-urls.js';
import { gatherDocs } from '../docs/gather.js';
import type { LibraryDocs } from '../docs/page.js';
import type { SiteReader } from '../docs/site.js';
import { spellingsOf } from '../recipes/catalog/index.js';
import type { RecipeDefinition } from '../recipes/definition.js';
import { definitionFromPackage } from '../recipes/from-package.js';
import { findOwnSchematic, type OwnSchematic } from '../recipes/own-schematic.js';
import { recipeInPackage } from '../recipes/supplied.js';
import { isReadme, readPackage, type PackageContents } from '../registry/contents.js';
import type { Release } from '../registry/release.js';
import { IntegrateError } from '../system/errors.js';
import { installedAngular } from '../workspace/angular-packages.js';
import { installedPackage, packageDirectory } from '../workspace/packages.js';
import type { Workspace } from '../workspace/workspace.js';
import type { Sources } from './requests.js';
import { declaredReleases, type ResolvedLibrary } from './resolve.js';
import { allows, chooseRelease, isIncompatibility } from './choose-version.js';

/** A library's package, with its catalog or supplied recipe if it has one. */
export interface OpenedPackage {
  library: ResolvedLibrary;
  contents: PackageContents;
  written: RecipeDefinition | undefined;
  schematic: OwnSchematic | undefined;
}

export interface AnalyzedPackage extends Pick<OpenedPackage, 'schematic'> {
  docs: LibraryDocs;
  definition: RecipeDefinition;
  /** The parts of its package that were skipped for exceeding a limit. */
  unread?: string[];
}

export function exactSpec({ name, version }: Release): string {
  return `${name}@${version}`;
}

export async function openPackage(
  library: ResolvedLibrary,
  workspace: Workspace,
  { registry }: Sources,
): Promise<OpenedPackage> {
  const { request, release, isInstalled } = library;
  const folder = isInstalled ? packageDirectory(workspace.root, release.name) : undefined;
  const contents =
    request.direct?.contents ??
    (await (folder ? readPackage(folder) : registry.contents(exactSpec(release))));
  const written = request.entry ?? recipeInPackage(contents);
  const isWanted = !written || written.runsOwnSchematic;
  return {
    library,
    contents,
    written,
    schematic: isWanted ? await findOwnSchematic(contents, registry) : undefined,
  };
}

function packageSourceFor(
  { request, release, peers }: ResolvedLibrary,
  workspace: Workspace,
  { registry, catalog }: Sources,
): PackageSource {
  const planned = [release, ...peers];
  const releases = new Map([
    ...declaredReleases(workspace),
    ...planned.map((own) => [own.name, own] as const),
  ]);
  return {
    workspace,
    isLocal: request.direct !== undefined,
    planned,
    libraryOf: (name) =>
      workspace.dependencies.has(name)
        ? undefined
        : catalog.find((entry) => entry.package === name || entry.lockstep?.includes(name))?.name,
    spellings: new Map([...spellingsOf(catalog)].map(([word, entry]) => [word, entry.package])),
    choose: async (name, range) => {
      const candidates = (await registry.releases(name, '*')).filter(({ version }) =>
        allows(range, version),
      );
      const indirectVersion = (other: string): string | undefined =>
        installedPackage(workspace.root, other)?.version;
      const choice = await chooseRelease(candidates, {
        releases,
        registry,
        angular: installedAngular(workspace.root),
        indirectVersion,
        isLibrary: () => false,
      });
      return choice && !isIncompatibility(choice) ? [choice.release, ...choice.peers] : [];
    },
    open: async (name, version) => {
      const folder = packageDirectory(workspace.root, name);
      if (folder && (version === undefined || workspace.dependencies.has(name)))
        return readPackage(folder);
      if (version === undefined || !semver.validRange(version)) return undefined;
      return registry.contents(`${name}@${version}`).catch((error: unknown) => {
        if (error instanceof IntegrateError && error.code === 'invalid-package') return undefined;
        throw error;
      });
    },
  };
}

export function readDocs(
  { library, contents, written }: OpenedPackage,
  own: string[] | undefined,
  workspace: Workspace,
  sites: SiteReader,
): Promise<LibraryDocs> {
  const { request, release } = library;
  const subject = {
    name: request.name,
    package: release.name,
    version: release.version,
    angularMajor: workspace.angularMajor,
  };
  const [, readme] = [...contents.texts].find(([file]) => isReadme(file)) ?? [];
  const named = written?.docs(release.version) ?? [];
  const urls = own ?? (named.length > 0 ? named : docsUrlsForSetUp(contents.manifest, readme));
  return gatherDocs(
    { ...subject, contents },
    { urls, fromUser: own !== undefined, areExact: !own && named.length > 0 },
    sites,
  );
}

/** If the library has no recipe, derives one from the package's own schematic and its docs. */
export async function analyzePackage(
  { library, contents, written, schematic }: OpenedPackage,
  docs: LibraryDocs,
  workspace: Workspace,
  sources: Sources,
): Promise<AnalyzedPackage> {
  const { unread } = contents;
  if (written) return { docs, schematic, unread, definition: written };
  const { derive } = await import('../derive/derive.js');
  const { withRecommendations } = await import('../derive/schematic-options.js');
  const derivation = await derive(contents, docs, packageSourceFor(library, workspace, sources));
  return {
    docs,
    schematic: schematic && withRecommendations(schematic, docs),
    unread,
    definition: definitionFromPackage(contents, schematic !== undefined, derivation),
  };
}
