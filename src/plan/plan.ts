import { gatherDocs, type LibraryDocs } from '../docs/gather.js';
import { actionsFromDocs } from '../docs/manual-actions.js';
import { renderReference } from '../docs/reference.js';
import type { DocsSettings } from '../docs/site.js';
import type { OptionDefinition, RecipeDefinition, RecipeSource } from '../recipes/definition.js';
import { definitionFromPackage } from '../recipes/from-package.js';
import { resolveOptions } from '../recipes/options.js';
import { findOwnSchematic, type OwnSchematic } from '../recipes/own-schematic.js';
import { recipeSchema, type ManualAction, type Recipe } from '../recipes/schema.js';
import { readPackage, type PackageContents } from '../registry/contents.js';
import type { Release } from '../registry/registry.js';
import { packageDirectory } from '../workspace/packages.js';
import { referencePath } from '../workspace/records.js';
import type { Workspace } from '../workspace/workspace.js';
import { addressesByLibrary, optionsByLibrary } from './addressing.js';
import { describeStep } from './describe.js';
import { parseRequests, type Sources } from './requests.js';
import { resolveLibraries, type ResolvedLibrary } from './resolve.js';

export interface PlanInput extends DocsSettings {
  libraries: readonly string[];
  /** What relative tarballs and folders are relative to. */
  cwd: string;
  set: Record<string, unknown>;
  url: readonly string[];
}

/** A library that is to be integrated, with all that the loop needs. */
export interface PlannedLibrary extends ResolvedLibrary {
  name: string;
  definition: RecipeDefinition;
  source: RecipeSource;
  /** What the user set, and what could be set. */
  options: Record<string, unknown>;
  knownOptions: Record<string, OptionDefinition>;
  /** Its recipe for the workspace as it is by then: earlier libraries change it. */
  recipeFor: (workspace: Workspace) => Recipe;
  manualActions: ManualAction[];
  docs: LibraryDocs;
  reference: { path: string; text: string };
}

/** In order. What is integrated already stays merely resolved. */
export type Plan = (PlannedLibrary | ResolvedLibrary)[];

export function isPlanned(library: Plan[number]): library is PlannedLibrary {
  return !library.record;
}

type PreparedLibrary = Omit<PlannedLibrary, 'manualActions' | 'docs' | 'reference'> & {
  contents: PackageContents;
};

function exactSpec({ name, version }: Release): string {
  return `${name}@${version}`;
}

async function contentsOf(
  { request, release, isInstalled }: ResolvedLibrary,
  workspace: Workspace,
  sources: Sources,
): Promise<PackageContents> {
  if (request.direct) return request.direct.contents;
  const folder = isInstalled ? packageDirectory(workspace.root, release.name) : undefined;
  return folder ? readPackage(folder) : sources.registry.contents(exactSpec(release));
}

function prepare(
  library: ResolvedLibrary,
  contents: PackageContents,
  schematic: OwnSchematic | undefined,
  given: Record<string, unknown>,
  offline: boolean,
): PreparedLibrary {
  const { request, release, peers } = library;
  const { definition, source } = request.entry
    ? { definition: request.entry, source: 'catalog' as const }
    : definitionFromPackage(contents, schematic !== undefined);
  const knownOptions = { ...schematic?.options, ...definition.options };
  const isOpenEnded = schematic !== undefined && schematic.options === undefined;
  const options = resolveOptions(request.name, given, isOpenEnded ? undefined : knownOptions);
  const packages = [request.direct?.spec ?? exactSpec(release), ...peers.map(exactSpec)];
  const recipeFor = (workspace: Workspace): Recipe =>
    recipeSchema.parse(
      definition.recipe({ workspace, version: release.version, packages, options, offline }),
    );
  const { name } = request;
  return { ...library, name, definition, source, options, knownOptions, recipeFor, contents };
}

async function withReference(
  { contents, ...library }: PreparedLibrary,
  recipe: Recipe,
  ownAddresses: string[] | undefined,
  workspace: Workspace,
  settings: DocsSettings,
): Promise<PlannedLibrary> {
  const { name, release, definition } = library;
  const subject = { name, package: release.name, version: release.version };
  const docs = await gatherDocs(
    { ...subject, angularMajor: workspace.angularMajor, contents },
    { urls: ownAddresses ?? definition.docs(release.version), fromUser: Boolean(ownAddresses) },
    settings,
  );
  // A catalog recipe has been written from the docs already.
  const found = library.source === 'catalog' ? [] : actionsFromDocs(docs);
  // Where a tarball lies on this machine is nothing for a committed file.
  const { direct } = library.request;
  const steps = recipe.steps
    .map(describeStep)
    .map((line) => (direct ? line.replace(direct.spec, () => exactSpec(release)) : line));
  const reference = {
    path: referencePath(name, release.version, workspace.angularMajor),
    text: renderReference(docs, { steps, actions: recipe.manualActions }, new Date()),
  };
  return { ...library, docs, reference, manualActions: [...recipe.manualActions, ...found] };
}

/** Reads the registry and the docs, and changes nothing in the workspace. */
export async function makePlan(
  workspace: Workspace,
  input: PlanInput,
  sources: Sources,
): Promise<Plan> {
  const requests = await parseRequests(input.libraries, input.cwd, sources);
  const resolved = await resolveLibraries(workspace, requests, sources);
  const everyRequest = resolved.map(({ request }) => request);
  const options = optionsByLibrary(input.set, everyRequest);
  const addresses = addressesByLibrary(input.url, everyRequest, requests);

  const prepared = await Promise.all(
    resolved
      .filter(({ record }) => !record)
      .map(async (library) => {
        const contents = await contentsOf(library, workspace, sources);
        const schematic = await findOwnSchematic(contents, sources.registry);
        const given = options.get(library.request.name) ?? {};
        const ready = prepare(library, contents, schematic, given, input.offline);
        return { ready, recipe: ready.recipeFor(workspace) };
      }),
  );
  // All sites are asked at the same moment, so their time limits run out together.
  const planned = await Promise.all(
    prepared.map(({ ready, recipe }) =>
      withReference(ready, recipe, addresses.get(ready.name), workspace, input),
    ),
  );
  return resolved.map(
    (library) => planned.find(({ request }) => request === library.request) ?? library,
  );
}
