import { resolve } from 'node:path';
import { editsFor, isEditStep } from '../apply/edits/index.js';
import { missingPackages } from '../apply/install.js';
import type { TeamMemory } from '../memory/team-memory.js';
import { describeExtras, describeStep } from '../plan/describe-steps.js';
import { isPlanned, makePlan, type Plan, type PlannedLibrary } from '../plan/plan.js';
import type { ResolvedLibrary } from '../plan/resolve.js';
import { parseAnswer } from '../prompts/answers.js';
import { CATALOG } from '../recipes/catalog/index.js';
import type { RecipeDefinition, RecipeSource } from '../recipes/definition.js';
import type { Step } from '../recipes/schema.js';
import { givenRecipes, teamRecipes } from '../recipes/supplied.js';
import { isSuperfluous } from '../recipes/unless.js';
import { upkeepSteps } from '../recipes/upkeep.js';
import { NpmRegistry } from '../registry/registry.js';
import { registrySettings, releasePolicy } from '../registry/settings.js';
import { namesCredential } from '../secrets/secrets.js';
import { IntegrateError } from '../system/errors.js';
import type { Runner } from '../system/runner.js';
import { patchScripts } from '../workspace/managers/app-patches.js';
import { MANIFEST_FILE, wantedLibraries } from '../workspace/manifest.js';
import { dependencyVersion, fileText, type Workspace } from '../workspace/workspace.js';
import type { PlanOptions } from '../run/options.js';
import type { Progress } from '../run/progress.js';
import type { LibraryResult } from '../run/result.js';

async function chosenLibraries(
  workspace: Workspace,
  { libraries = [], cwd = '.', pick }: PlanOptions,
  given: readonly RecipeDefinition[],
): Promise<{ libraries: readonly string[]; cwd: string }> {
  if (libraries.some((word) => /[^\s,]/.test(word))) return { libraries, cwd: resolve(cwd) };
  const wanted =
    given.length > 0 ? given.map(({ name }) => name) : wantedLibraries(workspace.manifest);
  const offered = CATALOG.map(({ name, summary }) => ({ name, summary }));
  const chosen = wanted.length > 0 ? wanted : ((await pick?.(offered)) ?? []);
  if (chosen.length > 0) return { libraries: chosen, cwd: workspace.root };
  throw new IntegrateError(
    'no-libraries',
    `No library was named, and ${MANIFEST_FILE} lists none.`,
    `Name some, as in: fam-integrate add ${CATALOG[0]?.name}`,
  );
}

function resultOf(
  library: ResolvedLibrary,
): Pick<LibraryResult, 'name' | 'package' | 'version' | 'proof'> {
  const { request, release } = library;
  return { name: request.name, package: request.package, version: release.version, proof: 'none' };
}

function integratedResult(library: ResolvedLibrary, { set = {} }: PlanOptions): LibraryResult {
  const { request, record } = library;
  const asksForChange =
    request.range !== '*' || Object.keys(set).some((key) => key.startsWith(`${request.name}.`));
  return {
    ...resultOf(library),
    status: 'already-integrated',
    recipe:
      (record?.recipe as RecipeSource | undefined) ?? (request.entry ? 'catalog' : 'install-only'),
    reference: record?.reference,
    manualActions: [],
    notes: asksForChange ? ['Its version and options are left as they are.'] : [],
  };
}

function notesOf({
  skippedRelease,
  release,
  docs,
  remembered,
  unanswered,
  name,
  request,
}: PlannedLibrary): string[] {
  const reasons = [...new Set(docs.skipped.map(({ reason }) => reason))].join('; ');
  const other =
    skippedRelease?.release.name === release.name ? '' : `${skippedRelease?.release.name} `;
  const unread = docs.sitePages.length > 0 ? 'Part of its site' : 'Its site';
  return [
    ...(skippedRelease
      ? [`${other}${skippedRelease.release.version} was skipped: it ${skippedRelease.reason}.`]
      : []),
    ...(unanswered ? [`It cannot go on without --set ${name}.${unanswered.name}=VALUE.`] : []),
    ...(request.resembles
      ? [`This is not the catalog's ${request.resembles}. Did you mean that?`]
      : []),
    ...remembered.notes,
    ...(reasons ? [`${unread} was not read: ${reasons}.`] : []),
  ];
}

function patchNotes(workspace: Workspace): string[] {
  const names = new Set(patchScripts(workspace).map(({ name }) => name));
  return [...names].map(
    (name) =>
      `Your own ${name} script is run again if an install rewrites a package that you have.`,
  );
}

async function changesSomething(step: Step, workspace: Workspace): Promise<boolean> {
  if (isSuperfluous(step, workspace)) return false;
  if (step.kind === 'install') return missingPackages(step, workspace).length > 0;
  if (!isEditStep(step) || step.kind === 'remove-links') return true;
  // An earlier library of the plan may create the file.
  if (step.kind === 'statement' && fileText(workspace, step.file) === undefined) return true;
  return (await editsFor(step, workspace)).some(({ file, edit }) => {
    const text = fileText(workspace, file);
    return edit(text) !== text;
  });
}

/** The plan as the result shows it: each step once, under the library that brings it. */
async function planResults(
  plan: Plan,
  workspace: Workspace,
  options: PlanOptions,
  { secrets, warn }: Progress,
): Promise<LibraryResult[]> {
  const versions = new Map<string, string>();
  const versionOf = (name: string): string | undefined =>
    versions.get(name) ?? dependencyVersion(workspace, name);
  const shown = new Set<string>();
  const results: LibraryResult[] = [];

  for (const library of plan) {
    if (!isPlanned(library)) {
      results.push(integratedResult(library, options));
      continue;
    }
    versions.set(library.release.name, library.release.version);
    library.remembered.warnings.forEach(warn);
    const shownValue = (value: unknown): unknown =>
      typeof value === 'string' ? secrets.mask(value) : value;
    const recipe = library.recipeFor(workspace);
    const steps: string[] = [];
    const sources: Record<string, string> = {};
    if (library.overridden?.length) {
      warn(
        `${library.name} ${library.release.version} does not allow this app's ${library.overridden.join(', ')}. It is tried as you named it, and the proof decides.`,
      );
    }
    for (const step of [...recipe.steps, ...upkeepSteps(CATALOG, { workspace, versionOf })]) {
      const line = describeStep(step);
      // A supplied recipe's command is shown even if its `unless` holds now, because an earlier step can change that.
      const mayRun =
        library.source === 'supplied' && !isEditStep(step) && step.unless !== undefined;
      const isNew = step.kind === 'command' || step.kind === 'schematic' || !shown.has(line);
      if (isNew && (await changesSomething(step, workspace))) steps.push(line);
      else if (mayRun) steps.push(`only if it turns out to be needed, ${line}`);
      if (step.source) sources[line] = step.source;
      shown.add(line);
    }
    results.push({
      ...resultOf(library),
      status: 'planned',
      recipe: library.source,
      manualActions: library.manualActions,
      requires: library.requires,
      requiredBy: library.requiredBy,
      askedAs:
        library.request.direct || library.request.range !== '*' ? library.request.word : undefined,
      steps: [...steps, ...describeExtras(recipe, library.source === 'catalog')],
      sources,
      options: Object.entries(library.knownOptions).map(([name, option]) => ({
        name,
        value: shownValue(library.options[name]) ?? option.default,
        choices: option.choices,
      })),
      notes: [...recipe.notes, ...notesOf(library), ...library.unread, ...patchNotes(workspace)],
    });
  }
  return results;
}

/** Makes the plan, puts it into the result and announces it. */
export async function planRun(
  workspace: Workspace,
  options: PlanOptions,
  runner: Runner,
  progress: Progress,
  memory: TeamMemory,
): Promise<Plan> {
  const { set = {}, url = [], offline = false, allowPrivateHosts = false, signal, ask } = options;
  const { secrets } = progress;
  const answers = (options.answer ?? []).map(parseAnswer);

  for (const { pattern, reply } of answers) if (namesCredential(pattern)) secrets.suspect(reply);
  const given = givenRecipes(options.recipe ?? [], options.cwd ?? '.');
  const chosen = await chosenLibraries(workspace, options, given);
  const input = {
    ...chosen,
    set,
    url,
    offline,
    allowPrivateHosts,
    signal,
    answers,
    ask,
    secrets,
    memory: memory.entries(),
    refresh: options.refresh,
  };
  // If several entries have the same name, the first is used.
  const sources = {
    catalog: [...given, ...teamRecipes(workspace.root), ...CATALOG],
    registry: new NpmRegistry(
      runner,
      (await registrySettings(workspace)).env,
      await releasePolicy(workspace),
    ),
  };
  const plan = await progress.stage('plan', () => makePlan(workspace, input, sources));
  signal?.throwIfAborted();

  const libraries = await planResults(plan, workspace, options, progress);
  progress.result.libraries = libraries;
  const { project, angularVersion } = workspace;
  progress.emit({ type: 'plan', project: project.name, angularVersion, libraries });
  return plan;
}
