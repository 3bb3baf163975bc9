import type { Baseline, ProvedApp } from '../run/app-state.js';
import type { Change, ChangeContext, ChangeOutcome, KeptChange } from '../run/change.js';
import { markFailed, markSkipped, type Failure, type LibraryResult } from '../run/result.js';
import type { Run } from '../run/run.js';
import { IntegrateError } from '../system/errors.js';
import { listed } from '../system/text.js';
import { checkTargets } from './compare-app/targets.js';
import { harmLines } from './compare-app/verdict.js';
import { rollBack } from './rollback.js';

const LOG = '_targets';
const AFTER_BROKEN_ROLLBACK: Failure = {
  code: 'skipped',
  message: 'An earlier rollback was not complete.',
  hint: 'Follow the warning about it, then run again.',
};

/** Adds or removes the library at `index` of the plan. */
export type ChangeLibrary = (
  context: ChangeContext,
  result: LibraryResult,
  index: number,
) => Promise<ChangeOutcome>;

export interface LibraryLoop {
  run: Run;
  baseline: Baseline;
  usersFiles: readonly string[];
  changeLibrary: ChangeLibrary;
}

function plannedLibraries({ progress }: Run): LibraryResult[] {
  return progress.result.libraries.filter(({ status }) => status === 'planned');
}

function reasonToSkip({ progress }: Run, { requires = [] }: LibraryResult): Failure | undefined {
  const { libraries } = progress.result;
  if (progress.isInterrupted) return progress.failure(undefined);
  if (libraries.some(({ status }) => status === 'broken')) return AFTER_BROKEN_ROLLBACK;
  const failed = libraries.find(({ name, error }) => error && requires.includes(name));
  if (!failed) return undefined;
  const message = `It needs ${failed.name}, which was not integrated.`;
  return { code: 'prerequisite-failed', message, hint: `Fix ${failed.name}, then run again.` };
}

/** Takes the planned libraries one at a time. Each is compared with the app that the last one left. */
async function changeInTurn(
  { run, baseline, usersFiles, changeLibrary }: LibraryLoop,
  defersTargets: boolean,
): Promise<KeptChange[]> {
  const { progress } = run;
  const planned = plannedLibraries(run);
  const kept: KeptChange[] = [];
  for (const result of planned) {
    const before: ProvedApp = kept.at(-1)?.after ?? baseline.app;
    const isLast = result === planned.at(-1);
    const context = { run, baseline, before, usersFiles, defersTargets, isLast };
    const index = progress.result.libraries.indexOf(result);
    const outcome =
      reasonToSkip(run, result) ??
      (await changeLibrary(context, result, index).catch((error: unknown) => {
        // An earlier library may have changed the workspace so that this one's recipe refuses it.
        if (result.status === 'planned') return progress.failure(error);
        throw error;
      }));
    if (typeof outcome === 'object') {
      if ('change' in outcome) kept.push(outcome);
      else markSkipped(result, outcome);
    }
    // The last library's line waits for the result of the targets.
    if (!isLast || !defersTargets) progress.announce(result);
  }
  return kept;
}

/** Moves HEAD back over a commit of this run, unless somebody has committed since. The files stay. */
async function uncommit({ result: { commit }, transaction, runner }: Change): Promise<boolean> {
  if (commit === undefined) return true;
  const args = ['update-ref', '-m', 'fam-integrate: undo', 'HEAD', `${commit}^`, commit];
  // It runs as a step of the transaction, so that the journal holds the changes again.
  const { ok } = await transaction.change([], () => runner.uninterruptible().run('git', args));
  if (!ok) transaction.close();
  return ok;
}

/** Undoes the run's commits, the last first. Returns whether all are gone. */
async function undoAll(kept: readonly KeptChange[], error: IntegrateError): Promise<boolean> {
  for (const { change } of kept.toReversed()) {
    if (!(await uncommit(change))) return false;
    change.result.commit = undefined;
    if ((await rollBack(change, error)) === 'broken') return false;
  }
  return true;
}

/** Runs the targets once for all kept changes. Returns true if they failed and all were undone. */
async function undoIfTargetsFail(
  { run, baseline }: LibraryLoop,
  kept: readonly KeptChange[],
): Promise<boolean> {
  const { progress } = run;
  const results = kept.map(({ change }) => change.result);
  const runner = run.runner.with({ log: run.folder.log(LOG) });
  // A test that fails by chance gets its second run when the libraries are taken again.
  const { targets, harms } = await progress.stage('targets', () =>
    checkTargets(run, baseline.targets, {
      runner,
      retriesTests: false,
      ahead: kept.at(-1)?.build.ahead,
    }),
  );
  for (const { app } of results) if (app) app.targets = targets;
  if (harms.length === 0) return false;

  const names = listed(results.map(({ name }) => name));
  progress.warn(
    `After ${names}, ${listed(harms.map(({ where }) => where))} fails. To find the cause, they are undone and taken again, with the targets after each.`,
  );
  const error = new IntegrateError(
    'app-harmed',
    [`With ${names} together, the app is harmed.`, ...harmLines(harms)].join('\n'),
    'Undo their commits with git revert, and take one library at a time.',
  );
  if (await undoAll(kept, error)) return true;
  const failure = progress.failure(error, { root: run.workspace.root, log: runner.log });
  for (const result of results) {
    if (result.app) result.app.harms = harms;
    if (!result.error) markFailed(result, 'broken', failure);
  }
  for (const { change } of kept) if (!change.isLast) progress.announce(change.result);
  return false;
}

/**
 * Adds or removes each planned library, and returns the changes that were kept.
 *
 * A test suite may take minutes, so with several libraries the targets run once, after the last.
 * If they fail, the run is undone and repeated with the targets after each library.
 */
export async function changeEachLibrary(loop: LibraryLoop): Promise<KeptChange[]> {
  const { progress } = loop.run;
  const planned = plannedLibraries(loop.run);
  const hasTargets = loop.baseline.targets.some(({ outcome }) => outcome === 'passed');
  if (planned.length < 2 || !hasTargets) return changeInTurn(loop, false);

  const plan = structuredClone(progress.result.libraries);
  const kept = await changeInTurn(loop, true);
  const isBroken = planned.some(({ status }) => status === 'broken');
  let isUndone = false;
  try {
    if (kept.length > 0 && !isBroken && !progress.isInterrupted)
      isUndone = await undoIfTargetsFail(loop, kept);
  } finally {
    if (!isUndone) progress.announce(planned.at(-1) as LibraryResult);
  }
  if (!isUndone) return kept;
  progress.result.libraries = plan;
  return changeInTurn(loop, false);
}
