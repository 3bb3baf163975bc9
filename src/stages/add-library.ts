import { withReference, type PlannedLibrary } from '../plan/plan.js';
import type { ChangeContext, ChangeOutcome, KeptChange } from '../run/change.js';
import { markPlanned, type Failure, type LibraryResult, type Stage } from '../run/result.js';
import { reread } from '../workspace/workspace.js';
import type { Attempt } from './attempt.js';
import { fallBackToOlder } from './build/older-release.js';
import { beginChange } from './change.js';
import { commitLibrary } from './commit/commit-library.js';
import { keepChange } from './commit/keep-change.js';
import { judgeChange } from './compare-app/compare.js';
import { fitToApp, recipeForApp } from './compare-app/variants.js';
import { configure } from './configure.js';
import { install } from './install.js';
import { rollBack } from './rollback.js';
import { conversationFor, rememberRollback, withCommand } from './team-memory.js';

const WORTH_SECOND_TRY = ['schematic-failed', 'build-failed', 'proof-failed', 'server-failed'];
// A schematic often adds more than the library needs, such as a demo page or all of its modules.
const WORTH_SKIPPING_SCHEMATIC = ['budget-exceeded', 'app-harmed'];

async function beginAttempt(
  context: ChangeContext,
  library: PlannedLibrary,
  result: LibraryResult,
): Promise<Attempt> {
  // A refreshed library gets a new probe, so drop its old one.
  const probes = context.before.probes.filter((probe) => probe.library !== library.name);
  const change = await beginChange({ ...context, before: { ...context.before, probes } }, result);
  return {
    ...change,
    library,
    recipe: recipeForApp(change, library.recipeFor(change.workspace)),
    made: [],
    conversation: conversationFor(context.run, library, result),
  };
}

async function runStages(attempt: Attempt): Promise<KeptChange> {
  const { run, result } = attempt;
  const stage = <T>(name: Stage, action: () => Promise<T>): Promise<T> =>
    run.progress.stage(name, action, result);
  await stage('install', () => install(attempt));
  await stage('configure', () => configure(attempt));
  const proved = await fitToApp(attempt, stage);
  result.proof = proved.proof.level;
  result.evidence = proved.proof.evidence;
  await judgeChange(attempt, proved.build, proved.pages);
  await stage('commit', () => commitLibrary(attempt, proved));
  result.status = 'integrated';
  result.notTried = proved.proof.notTried;
  return keepChange(attempt, proved.build, proved.pages?.next);
}

/** The same library with a simpler recipe, if the plan has one for this kind of failure. */
async function secondTry({ run, library, result }: Attempt): Promise<PlannedLibrary | undefined> {
  const { code = '', message } = result.error ?? {};
  const codes = [
    ...WORTH_SECOND_TRY,
    ...(library.source === 'schematic' ? WORTH_SKIPPING_SCHEMATIC : []),
  ];
  if (!library.secondTry || !codes.includes(code)) return undefined;
  const what =
    library.source === 'schematic'
      ? `The schematic of ${library.name} was undone, and its setup is derived instead.`
      : `The provider of ${library.name} was undone, and a smaller setup is tried.`;
  run.progress.warn(`${what} ${message}`);
  const workspace = await reread(run.workspace);
  return withReference(library.secondTry, library.docs, workspace, run.progress.secrets.mask);
}

/** Adds one library, completely or not at all. After a rollback it may try another release or recipe. */
export async function addLibrary(
  context: ChangeContext,
  library: PlannedLibrary,
  result: LibraryResult,
): Promise<ChangeOutcome> {
  const attempt = await beginAttempt(context, library, result);
  try {
    return await runStages(attempt);
  } catch (error) {
    const outcome = await rollBack(attempt, withCommand(error, library));
    rememberRollback(context.run, library, result.error as Failure);
    if (outcome === 'broken') return outcome;
    const next = (await fallBackToOlder(attempt, error)) ?? (await secondTry(attempt));
    if (!next) return outcome;
    markPlanned(result, next.release.version, next.source, next.manualActions);
    return addLibrary(context, next, result);
  }
}
