import { recall, type Recollection, type Subject } from '../memory/recall.js';
import type { Entry } from '../memory/entry.js';
import type { OptionDefinition, RecipeDefinition, RecipeSource } from '../recipes/definition.js';
import { fillOptions, type FilledOptions, type Replies } from '../recipes/fill.js';
import { definitionFromPackage } from '../recipes/from-package.js';
import { makeRecipe } from '../recipes/make.js';
import { resolveOptions } from '../recipes/options.js';
import { findOwnSchematic, type OwnSchematic } from '../recipes/own-schematic.js';
import type { Recipe } from '../recipes/schema.js';
import { readPackage, type PackageContents } from '../registry/contents.js';
import type { Release } from '../registry/registry.js';
import { namesCredential, type Secrets } from '../secrets/secrets.js';
import { packageDirectory } from '../workspace/packages.js';
import type { Workspace } from '../workspace/workspace.js';
import type { Sources } from './requests.js';
import type { ResolvedLibrary } from './resolve.js';

export interface Circumstances extends Replies {
  offline: boolean;
  memory: readonly Entry[];
  secrets: Secrets;
}

export interface OpenedLibrary extends ResolvedLibrary {
  contents: PackageContents;
  schematic: OwnSchematic | undefined;
}

/** A library whose recipe can be made. */
export interface PreparedLibrary extends ResolvedLibrary, FilledOptions {
  name: string;
  subject: Subject;
  definition: RecipeDefinition;
  source: RecipeSource;
  /** What could be set. */
  knownOptions: Record<string, OptionDefinition>;
  remembered: Recollection;
  /** Its recipe for the workspace as it is by then: earlier libraries change it. */
  recipeFor: (workspace: Workspace) => Recipe;
}

export function exactSpec({ name, version }: Release): string {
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

export async function openLibrary(
  library: ResolvedLibrary,
  workspace: Workspace,
  sources: Sources,
): Promise<OpenedLibrary> {
  const contents = await contentsOf(library, workspace, sources);
  const { entry } = library.request;
  const isWanted = !entry || entry.runsOwnSchematic;
  const schematic = isWanted ? await findOwnSchematic(contents, sources.registry) : undefined;
  return { ...library, contents, schematic };
}

function noteSecrets(
  { name, options, knownOptions, source }: PreparedLibrary,
  secrets: Secrets,
): void {
  for (const [option, value] of Object.entries(options)) {
    if (typeof value !== 'string' || value.startsWith('YOUR_')) continue;
    if (knownOptions[option]?.secret) secrets.guard(`${name}.${option}`, value);
    else if (source === 'catalog') secrets.publish(name, value);
    else if (namesCredential(option)) secrets.suspect(value);
  }
}

export async function prepare(
  { contents, schematic, ...library }: OpenedLibrary,
  given: Record<string, unknown>,
  workspace: Workspace,
  { offline, memory, secrets, answers, ask }: Circumstances,
): Promise<PreparedLibrary> {
  const { request, release, peers } = library;
  const { name } = request;
  const { version } = release;
  const { definition, source } = request.entry
    ? { definition: request.entry, source: 'catalog' as const }
    : definitionFromPackage(contents, schematic !== undefined);
  const subject = { name, package: release.name, version, angularMajor: workspace.angularMajor };
  const remembered = recall(memory, subject);

  const knownOptions = { ...schematic?.options, ...definition.options };
  const isOpenEnded = schematic !== undefined && schematic.options === undefined;
  const set = resolveOptions(name, given, isOpenEnded ? undefined : knownOptions);
  // What a recipe declares itself, it settles itself.
  const schema = Object.fromEntries(
    Object.entries(knownOptions).filter(([option]) => !definition.options?.[option]),
  );
  const replies = { answers: [...answers, ...remembered.answers], ask };

  const filled = await fillOptions(name, set, schema, workspace, replies);

  const { options } = filled;
  const packages = [request.direct?.spec ?? exactSpec(release), ...peers.map(exactSpec)];
  const recipeFor = (current: Workspace): Recipe =>
    makeRecipe(definition, { workspace: current, version, packages, options, offline });
  const prepared = {
    ...library,
    ...filled,
    name,
    subject,
    definition,
    source,
    knownOptions,
    remembered,
    recipeFor,
  };
  noteSecrets(prepared, secrets);
  return prepared;
}
