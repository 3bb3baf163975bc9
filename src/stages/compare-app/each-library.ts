import type { Failure, LibraryResult } from '../../run/result.js';
import { IntegrateError } from '../../system/errors.js';
import { listed } from '../../system/text.js';
import { rollBack } from '../change.js';
import type { Change, Run } from '../../run/run.js';
import { checkTargets } from './targets.js';
import { harmLines } from './verdict.js';

const LOG = '_targets';

/** Takes every library in turn. It gives each result to `onDone`. */
export type Pass = (onDone: (result: LibraryResult) => void) => Promise<void>;

/** Moves HEAD back over a commit of this run, unless somebody has committed since. The files stay. */
async function uncommit({ result: { commit }, transaction, runner }: Change): Promise<boolean> {
  if (commit === undefined) return true;
  const args = ['update-ref', '-m', 'fam-integrate: undo', 'HEAD', `${commit}^`, commit];
  // As a step of the transaction, so that the journal holds its changes again.
  const { ok } = await transaction.change([], () => runner.uninterruptible().run('git', args));
  if (!ok) transaction.close();
  return ok;
}

/** Takes the run's commits back, the last first. Returns whether all are gone. */
async function undoAll(changes: readonly Change[], error: IntegrateError): Promise<boolean> {
  for (const change of changes.toReversed()) {
    if (!(await uncommit(change))) return false;
    change.result.commit = undefined;
    if (!(await rollBack(change, error))) return false;
  }
  return true;
}

/**
 * A test suite may take minutes, so with several libraries the targets run once, after the last.
 * Where they fail, the run is undone and made again with the targets after each library.
 */
export async function withTargetsOnce(run: Run, pass: Pass): Promise<void> {
  const { app, progress } = run;
  const { libraries } = progress.result;
  const announce = (library: LibraryResult): void => progress.emit({ type: 'library', library });
  const planned = libraries.filter(({ status }) => status === 'planned');
  app.defersTargets = planned.length > 1 && app.targets.some(({ outcome }) => outcome === 'passed');
  if (!app.defersTargets) return pass(announce);

  const start = {
    baseline: run.baseline,
    plan: structuredClone(planned),
    probes: [...run.probes],
    weights: run.weights,
    styles: run.styles,
  };
  const { kept } = run;
  const last = planned.at(-1) as LibraryResult;
  await pass((result) => {
    if (result !== last) announce(result);
  });
  const isSound = libraries.every(({ status }) => status !== 'broken');
  if (kept.length === 0 || !isSound || progress.isInterrupted) return announce(last);

  const runner = run.runner.with({ log: run.folder.log(LOG) });
  const { targets, harms } = await progress
    .stage('targets', () => checkTargets(run, runner))
    .catch((error: unknown) => {
      announce(last);
      throw error;
    });
  if (harms.length === 0) {
    for (const { result } of kept) if (result.app) result.app.targets = targets;
    return announce(last);
  }

  const names = listed(kept.map(({ result }) => result.name));
  progress.warn(
    `After ${names}, ${listed(harms.map(({ where }) => where))} fails. To find the cause, they are undone and taken again, with the targets after each.`,
  );
  const error = new IntegrateError(
    'app-harmed',
    [`With ${names} together, the app is harmed.`, ...harmLines(harms)].join('\n'),
    'Undo their commits with git revert, and take one library at a time.',
  );
  if (!(await undoAll(kept, error))) {
    const failure: Failure = progress.failure(error, { root: run.workspace.root, log: runner.log });
    for (const { result } of kept) {
      if (result.app) Object.assign(result.app, { targets, harms });
      if (!result.error)
        Object.assign(result, {
          status: 'broken',
          proof: 'none',
          evidence: undefined,
          error: failure,
        });
      announce(result);
    }
    return;
  }
  for (const [at, result] of planned.entries()) {
    for (const key of Object.keys(result)) Reflect.deleteProperty(result, key);
    Object.assign(result, start.plan[at]);
  }
  Object.assign(run, {
    kept: [],
    baseline: start.baseline,
    probes: start.probes,
    weights: start.weights,
    styles: start.styles,
  });
  Object.assign(app, { latest: app.first, defersTargets: false });
  return pass(announce);
}
