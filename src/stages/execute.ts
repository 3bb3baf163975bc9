import type { Baseline } from '../run/app-state.js';
import { markFailed } from '../run/result.js';
import type { Run } from '../run/run.js';
import { IntegrateError } from '../system/errors.js';
import { OWN_NAME } from '../system/own-package.js';
import { BASELINE } from './baseline/open-app.js';
import { FINAL } from './build/builds-ahead.js';
import { closeTransaction, newTransaction } from './change.js';
import { changeEachLibrary, type ChangeLibrary } from './each-library.js';
import { finalRun } from './final-run.js';
import { uncommittedChanges } from './guards/repository.js';

export interface Execution {
  /** The files that were uncommitted when the run began. */
  usersFiles: readonly string[];
  takeBaseline: () => Promise<Baseline>;
  changeLibrary: ChangeLibrary;
}

export async function askConsent({ options, progress }: Run): Promise<void> {
  if (!options.confirm || (await options.confirm(progress.result.libraries))) return;
  throw new IntegrateError('declined', 'The plan was not accepted.', 'To accept it, pass --yes.');
}

/** Gives the change with which `ng add` installed us a commit of its own. */
export async function commitOwnInstall(run: Run): Promise<void> {
  if (run.options.commit === false) return;
  const { ownInstall } = await uncommittedChanges(run.workspace, run.repository, run.options);
  if (ownInstall.length === 0) return;
  const transaction = await newTransaction(run, run.workspace, OWN_NAME);
  const runner = run.runner.with({ log: run.folder.log(BASELINE) });
  await transaction
    .commit(ownInstall, `chore: add ${OWN_NAME}`, runner)
    .finally(() => closeTransaction(run, transaction, OWN_NAME));
}

/** The stages after the plan: the baseline, each library, and the final run. */
export async function execute(
  run: Run,
  { usersFiles, takeBaseline, changeLibrary }: Execution,
): Promise<void> {
  const { progress, folder, workspace } = run;
  let log = folder.log(BASELINE);
  try {
    const baseline = await progress.stage('baseline', takeBaseline);
    for (const [library, cause] of baseline.failingProofs)
      progress.warn(`The proof of ${library} fails before any change, so it is left out: ${cause}`);
    await commitOwnInstall(run);
    log = folder.log(FINAL);
    const last = (await changeEachLibrary({ run, baseline, usersFiles, changeLibrary })).at(-1);
    const isBroken = progress.result.libraries.some(({ status }) => status === 'broken');
    if (last && !isBroken) await progress.stage('final', () => finalRun(last));
  } catch (thrown) {
    const error = progress.failure(thrown, { root: workspace.root, log });
    progress.result.error = error;
    if (error.code !== 'final-run-failed') return;
    for (const library of progress.result.libraries) {
      if (library.status === 'integrated' || library.status === 'removed')
        markFailed(library, 'broken', error);
    }
  }
}
