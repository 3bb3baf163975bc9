import { isPlanned, withReference, type Plan, type PlannedLibrary } from '../plan/plan.js';
import { reread } from '../workspace/workspace.js';
import { judgeChange } from './compare-app/compare.js';
import { withTargetsOnce, type Pass } from './compare-app/each-library.js';
import { thrownErrorIds } from './compare-app/page-errors.js';
import { noteKept } from './compare-app/pages.js';
import { fitToApp, recipeForApp } from './compare-app/variants.js';
import { configure, install, type Attempt } from './attempt.js';
import { beginChange, reasonToStop, rollBack } from './change.js';
import { commit } from './commit/commit.js';
import { fallBackToOlder } from './build/older-release.js';
import { conversationFor, rememberRollback, withCommand } from './team-memory.js';
import type { Failure, LibraryResult, Stage } from '../run/result.js';
import type { Run } from '../run/run.js';

const WORTH_SECOND_TRY = ['schematic-failed', 'build-failed', 'proof-failed', 'server-failed'];

async function begin(run: Run, library: PlannedLibrary, result: LibraryResult): Promise<Attempt> {
  const change = await beginChange(run, result);
  // One that is proved anew brings its own.
  run.probes = run.probes.filter((probe) => probe.library !== library.name);
  const conversation = conversationFor(run, library, result);
  return {
    ...change,
    library,
    recipe: recipeForApp(change, library.recipeFor(change.workspace)),
    made: [],
    conversation,
  };
}

function isLast({ progress }: Run, result: LibraryResult): boolean {
  return progress.result.libraries.findLast(({ status }) => status === 'planned') === result;
}

/** One library, whole or not at all. Returns whether the next may start. */
async function integrateOne(attempt: Attempt): Promise<boolean> {
  const { run, library, result } = attempt;
  const stage = <T>(name: Stage, action: () => Promise<T>): Promise<T> =>
    run.progress.stage(name, action, result);
  try {
    await stage('install', () => install(attempt));
    await stage('configure', () => configure(attempt));
    if (isLast(run, result)) await run.finalBuilder.warmUp(await reread(run.workspace), run.runner);
    const { probe, pages } = await fitToApp(attempt, stage);
    await judgeChange(attempt, pages);
    attempt.pageErrors = pages && thrownErrorIds(pages.next);
    await stage('commit', () => commit(attempt, probe));
    result.status = 'integrated';
    if (probe) run.probes.push(probe);
    await noteKept(attempt, pages?.next);
    return true;
  } catch (error) {
    const isRestored = await rollBack(attempt, withCommand(error, library));
    rememberRollback(run, library, result.error as Failure);
    const older = isRestored ? await fallBackToOlder(attempt, error) : undefined;
    if (older) return integrateOne(await begin(run, older, result));
    return isRestored && (await trySecond(attempt));
  }
}

/** Goes on with less, where the recipe has such a way. */
async function trySecond({ run, library, result }: Attempt): Promise<boolean> {
  const { secondTry, docs } = library;
  const { code = '', message } = result.error ?? {};
  if (!secondTry || !WORTH_SECOND_TRY.includes(code)) return true;
  const what =
    library.source === 'schematic'
      ? `The schematic of ${library.name} was undone, and its docs are followed instead.`
      : `The provider of ${library.name} was undone, and is left to you, since it has placeholders.`;
  run.progress.warn(`${what} ${message}`);
  const second = withReference(
    secondTry,
    docs,
    await reread(run.workspace),
    run.progress.secrets.mask,
  );
  const reset = { error: undefined, undone: undefined, repairs: undefined };
  Object.assign(result, reset, { recipe: second.source, manualActions: second.manualActions });
  return integrateOne(await begin(run, second, result));
}

function reasonToSkip(run: Run, library: PlannedLibrary): Failure | undefined {
  const failed = run.progress.result.libraries.find(
    ({ name, error }) => error && library.requires.includes(name),
  );
  if (!failed) return undefined;
  const message = `It needs ${failed.name}, which was not integrated.`;
  return { code: 'prerequisite-failed', message, hint: `Mend ${failed.name}, then run again.` };
}

async function integrateInTurn(run: Run, plan: Plan, onDone: Parameters<Pass>[0]): Promise<void> {
  let mayGoOn = true;
  for (const [index, library] of plan.entries()) {
    if (!isPlanned(library)) continue;
    const result = run.progress.result.libraries[index] as LibraryResult;
    // An earlier library may have changed the workspace so that this one's recipe refuses it.
    const start: Attempt | Failure =
      reasonToStop(run, mayGoOn) ??
      reasonToSkip(run, library) ??
      (await begin(run, library, result).catch((error: unknown) => run.progress.failure(error)));
    if ('transaction' in start) mayGoOn = await integrateOne(start);
    else Object.assign(result, { status: 'skipped', error: start, manualActions: [] });
    onDone(result);
  }
}

export function integrateEach(run: Run, plan: Plan): Promise<void> {
  return withTargetsOnce(run, (onDone) => integrateInTurn(run, plan, onDone));
}
