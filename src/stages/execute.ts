import { OWN_NAME } from '../system/own-package.js';
import { IntegrateError } from '../system/errors.js';
import { BASELINE } from './baseline.js';
import { closeTransaction, newTransaction } from './change.js';
import { FINAL, finalRun } from './final-run.js';
import { uncommittedChanges } from './guards/repository.js';
import type { Run } from '../run/run.js';

export async function askConsent({ options, progress }: Run): Promise<void> {
  if (!options.confirm || (await options.confirm(progress.result.libraries))) return;
  throw new IntegrateError('declined', 'The plan was not accepted.', 'To accept it, pass --yes.');
}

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

/** The part of a run after its plan: the app as it is, each library, and the app as it then stands. */
export async function execute(
  run: Run,
  usersFiles: string[],
  stages: { baseline: () => Promise<Map<string, string>>; eachLibrary: () => Promise<void> },
): Promise<void> {
  const { progress, folder, workspace } = run;
  const changed = (): typeof progress.result.libraries =>
    progress.result.libraries.filter(
      ({ status }) => status === 'integrated' || status === 'removed',
    );
  run.usersFiles = usersFiles;
  let log = folder.log(BASELINE);
  try {
    for (const [library, cause] of await progress.stage('baseline', stages.baseline)) {
      progress.warn(`The proof of ${library} fails before any change, so it is left out: ${cause}`);
    }
    await commitOwnInstall(run);
    log = folder.log(FINAL);
    await stages.eachLibrary();
    const isSound = progress.result.libraries.every(({ status }) => status !== 'broken');
    if (changed().length > 0 && isSound)
      await progress.stage('final', () => finalRun(run, usersFiles));
  } catch (thrown) {
    const error = progress.failure(thrown, { root: workspace.root, log });
    progress.result.error = error;
    if (error.code !== 'final-run-failed') return;
    for (const library of changed())
      Object.assign(library, { status: 'broken', proof: 'none', evidence: undefined, error });
  }
}
