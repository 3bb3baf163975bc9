import { applySteps, type StepContext } from '../apply/steps.js';
import type { PlannedLibrary } from '../plan/plan.js';
import { NeedsInput } from '../prompts/question.js';
import { CATALOG } from '../recipes/catalog/index.js';
import { refuseDrift } from '../recipes/drift.js';
import { assertsBehavior, type Recipe, type Repair } from '../recipes/schema.js';
import { upkeepSteps } from '../recipes/upkeep.js';
import type { Probe } from '../verify/playground.js';
import { dependencyVersion, reread } from '../workspace/workspace.js';
import { proveChange } from './prove/prove.js';
import type { Change } from '../run/run.js';
import { shieldEnvFile } from './guards/secrets.js';

/** One library on its way through the loop. */
export interface Attempt extends StepContext, Change {
  library: PlannedLibrary;
  recipe: Recipe;
  /** The repairs so far. */
  made: Repair[];
  /** The use that was derived for it failed, so it is only imported. */
  skipsTrial?: boolean;
  /** The example that its proof brings was rendered in this app. */
  showsExample?: boolean;
  /** Fingerprints of the errors that the app's pages throw with it. */
  pageErrors?: string[];
}

/** Where the installs at the start of a recipe end. */
function endOfInstalls({ steps }: Recipe): number {
  const first = steps.findIndex(({ kind }) => kind === 'install');
  const end = steps.findIndex(({ kind }, at) => at > first && kind !== 'install');
  return end < 0 ? steps.length : end;
}

export async function install(attempt: Attempt): Promise<void> {
  const { library, recipe, conversation } = attempt;
  for (const { question, reply } of library.answered) conversation.onAnswered(question, reply);
  if (library.unanswered) throw new NeedsInput(library.unanswered.question);
  await applySteps(recipe.steps.slice(0, endOfInstalls(recipe)), attempt);
  if (library.source === 'catalog' || library.source === 'supplied')
    refuseDrift(library.name, recipe, await reread(attempt.workspace));
}

export async function configure(attempt: Attempt): Promise<void> {
  try {
    await applySteps(attempt.recipe.steps.slice(endOfInstalls(attempt.recipe)), attempt);
  } finally {
    // An installer may have made a key of its own.
    attempt.run.progress.secrets.learnFrom(attempt.workspace.root);
    attempt.runner.log.maskAgain();
  }
  await shieldEnvFile(attempt, attempt.recipe);
  const workspace = await reread(attempt.workspace);
  const versionOf = (name: string): string | undefined => dependencyVersion(workspace, name);
  await applySteps(upkeepSteps(CATALOG, { workspace, versionOf }), attempt);
}

/** Opens the build, and says no more of the library than the browser showed. */
export async function prove(attempt: Attempt, own: Probe | undefined): Promise<void> {
  const { run, result } = attempt;
  const outcomes = await proveChange(attempt, own ? [...run.probes, own] : run.probes, own);
  result.evidence = outcomes?.flatMap(({ library, held }) => (library === result.name ? held : []));
  attempt.showsExample = outcomes?.some((one) => one.library === result.name && one.showsExample);
  result.proof = !own ? 'builds' : assertsBehavior(own.proof) ? 'works' : 'loads';
}
