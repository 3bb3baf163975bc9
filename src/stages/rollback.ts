import { existsSync } from 'node:fs';
import type { Change } from '../run/change.js';
import { markFailed } from '../run/result.js';
import { IntegrateError, messageOf } from '../system/errors.js';
import { relativePath } from '../system/paths.js';
import { warnOfSavedEdits } from './change.js';
import { noteFootprint } from './commit/footprint.js';

async function restore(change: Change): Promise<void> {
  const { run, result, transaction, runner } = change;
  const undone = run.folder.undone(result.name);
  await noteFootprint(change);
  // Windows cannot delete a package while a process has it loaded.
  await Promise.allSettled([run.builder.stopWorker(), run.folder.dropBuild()]);
  // The files are restored even if the index stays locked.
  const [index] = await Promise.allSettled([transaction.restoreIndex()]);
  try {
    transaction.restoreFiles(undone, run.progress.secrets.mask);
    await transaction.restoreModules(runner.uninterruptible());
  } finally {
    if (existsSync(undone)) result.undone = relativePath(run.workspace.root, undone);
    warnOfSavedEdits(run, transaction);
  }
  if (index.status === 'rejected') throw index.reason;
  transaction.close();
}

/** Undoes a change that has failed. After `broken`, no further library may start. */
export async function rollBack(change: Change, error: unknown): Promise<'rolled-back' | 'broken'> {
  const { run, result, runner, warn } = change;
  const failure = run.progress.failure(error, { root: run.workspace.root, log: runner.log });
  markFailed(result, failure.code === 'needs-input' ? 'needs-input' : 'rolled-back', failure);
  result.manualActions = [];
  try {
    await run.progress.stage('rollback', () => restore(change), result);
    return 'rolled-back';
  } catch (fault) {
    result.status = 'broken';
    run.folder.keepOriginals();
    const isLocked = fault instanceof IntegrateError && fault.code === 'restore-failed';
    const hint = isLocked ? fault.hint : 'Fix that, and run: fam-integrate recover';
    warn(`The rollback is not complete: ${messageOf(fault)}\n${hint}`);
    return 'broken';
  }
}
