import { recall, type LibraryMemory, type LibraryIdentity } from '../memory/recall.js';
import type { MemoryEntry } from '../memory/entry.js';
import type { OptionDefinition, RecipeDefinition, RecipeSource } from '../recipes/definition.js';
import { fillOptions, type FilledOptions, type Replies } from '../recipes/fill-options.js';
import { makeRecipe } from '../recipes/make-recipe.js';
import { resolveOptions } from '../recipes/options.js';
import { parseSteps, type Recipe, type Step, type StepInput } from '../recipes/schema.js';
import type { Trial } from '../recipes/trial.js';
import { namesCredential, type Secrets } from '../secrets/secrets.js';
import type { Workspace } from '../workspace/workspace.js';
import { exactSpec, type AnalyzedPackage } from './open-package.js';
import type { ResolvedLibrary } from './resolve.js';

export interface PreparationContext extends Replies {
  offline: boolean;
  memory: readonly MemoryEntry[];
  secrets: Secrets;
}

/** A library whose options are filled in, so that its recipe can be built. */
export interface PreparedLibrary extends ResolvedLibrary, FilledOptions {
  name: string;
  subject: LibraryIdentity;
  source: RecipeSource;
  /** The options that `--set` accepts. */
  knownOptions: Record<string, OptionDefinition>;
  remembered: LibraryMemory;
  /** The parts of its package that were skipped for exceeding a limit. */
  unread: string[];
  /** Builds its recipe for the current workspace, which earlier libraries may have changed. */
  recipeFor: (workspace: Workspace) => Recipe;
  /**
   * A reduced setup to try if this one fails: without the schematic, or without a provider that has
   * placeholders.
   */
  secondTry?: PreparedLibrary;
  /** What the browser tries, if its recipe was derived. */
  trial?: Trial;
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
  library: ResolvedLibrary,
  { definition, schematic, unread = [] }: AnalyzedPackage,
  given: Record<string, unknown>,
  workspace: Workspace,
  { offline, memory, secrets, answers, ask }: PreparationContext,
): Promise<PreparedLibrary> {
  const { request, release, peers, overridden = [] } = library;
  const { name } = request;
  const { version } = release;
  const subject = { name, package: release.name, version, angularMajor: workspace.angularMajor };
  const remembered = recall(memory, subject);

  const knownOptions = { ...schematic?.options, ...definition.options };
  const isOpenEnded = schematic !== undefined && schematic.options === undefined;
  const set = resolveOptions(name, given, isOpenEnded ? undefined : knownOptions);
  // A recipe supplies the defaults for the options that it declares.
  const schema = Object.fromEntries(
    Object.entries(knownOptions).filter(([option]) => !definition.options?.[option]),
  );
  const replies = { answers: [...answers, ...remembered.answers], ask };

  const filled = await fillOptions(name, set, schema, workspace, replies);

  const { options } = filled;
  const packages = [request.direct?.spec ?? exactSpec(release), ...peers.map(exactSpec)];
  // Only npm refuses a peer that is out of range. Unlike a flag, an override also applies to the
  // team's later installs.
  const overrides = (workspace.packageManager.name === 'npm' ? overridden : []).map(
    (peer): StepInput => ({
      kind: 'json',
      file: 'package.json',
      path: ['overrides', release.name, peer],
      value: `$${peer}`,
    }),
  );
  const preparedWith = (own: RecipeDefinition): PreparedLibrary => ({
    ...library,
    ...filled,
    name,
    subject,
    source: own.source ?? 'catalog',
    knownOptions,
    remembered,
    unread,
    trial: own.trial,
    recipeFor: (current) => {
      const recipe = makeRecipe(own, { workspace: current, version, packages, options, offline });
      // Only the catalog's commands and schematics are known to be safe to run twice.
      const hasRun = ({ kind }: Step): boolean =>
        library.earlier !== undefined &&
        own.source !== undefined &&
        (kind === 'command' || kind === 'schematic');
      return {
        ...recipe,
        steps: [...parseSteps(overrides), ...recipe.steps.filter((step) => !hasRun(step))],
      };
    },
    secondTry: own.secondTry && {
      ...preparedWith(own.secondTry),
      answered: [],
      unanswered: undefined,
      actions: [],
    },
  });
  const prepared = preparedWith(definition);
  noteSecrets(prepared, secrets);
  return prepared;
}
