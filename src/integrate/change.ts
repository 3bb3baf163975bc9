// What adding and removing a library have in common: a transaction that ends in a commit or a rollback.
import { existsSync } from 'node:fs';
import { Transaction } from '../record/transaction.js';
import { ENV_FILE } from '../secrets/env-file.js';
import { messageOf } from '../system/errors.js';
import { relativePath } from '../system/paths.js';
import { listed } from '../system/text.js';
import { managerFiles } from '../workspace/package-manager.js';
import { isAmong } from '../workspace/records.js';
import { reread, type Workspace } from '../workspace/workspace.js';
import { noteFootprint } from './footprint.js';
import { mixedChanges } from './guards.js';
import type { Failure, LibraryResult } from './result.js';
import type { Change, Run } from './run.js';

export async function newTransaction(
  { repository, folder, journal }: Run,
  workspace: Workspace,
  library: string,
): Promise<Transaction> {
  const head = await repository.head();
  return new Transaction(workspace, repository, folder.originals, (state) =>
    journal.note(state && { ...state, library, head }),
  );
}

export async function beginChange(run: Run, result: LibraryResult): Promise<Change> {
  const workspace = await reread(run.workspace);
  const transaction = await newTransaction(run, workspace, result.name);
  const runner = run.runner.with({ log: run.folder.log(result.name) });
  run.formatter.warmUp(workspace, run.runner);
  return { run, result, workspace, transaction, runner, warn: run.progress.warn };
}

/** Commits the library's files, and nothing of the user's. */
export async function commitChange(change: Change, message: string): Promise<void> {
  const { run, transaction, result, runner } = change;
  if (run.options.commit !== false) {
    const files = transaction.touched();
    const theirs = [...transaction.uncommittedBefore(), ...transaction.contested()];
    const shared = await run.repository.changedAmong([...new Set(theirs)]);
    if (shared.length > 0) throw mixedChanges(shared);
    const meantToBe = [ENV_FILE, ...managerFiles(run.workspace.packageManager).slice(1)];
    const ignored = await run.repository.ignoredAmong(
      files.filter((file) => !isAmong(file, meantToBe)),
    );
    if (ignored.length > 0) {
      change.warn(
        `Git ignores ${listed(ignored)}, so a fresh clone will lack what ${result.name} put there.`,
      );
    }
    result.commit = await transaction.commit(files, message, runner);
  }
  transaction.close();
  await noteFootprint(change);
}

async function restore(change: Change): Promise<void> {
  const { run, result, transaction, runner, warn } = change;
  const undone = run.folder.undone(result.name);
  const shown = relativePath(run.workspace.root, undone);
  const contested = transaction.contested();
  await noteFootprint(change);
  // Windows lets no package be deleted while a process has it loaded.
  await Promise.all([run.builder.retire(), run.folder.dropBuild()]);
  await transaction.restoreIndex();
  transaction.restoreFiles(undone, run.progress.secrets.mask);
  if (existsSync(undone)) result.undone = shown;
  if (contested.length > 0)
    warn(`You edited ${listed(contested)} during the run. Your version is saved in ${shown}.`);
  await transaction.restoreModules(runner.uninterruptible());
  transaction.close();
}

/** Undoes a library that has failed. Returns whether the workspace is sound enough to go on. */
export async function rollBack(change: Change, error: unknown): Promise<boolean> {
  const { run, result, runner, warn } = change;
  result.error = run.progress.failure(error, { root: run.workspace.root, log: runner.log });
  const status = result.error.code === 'needs-input' ? 'needs-input' : 'rolled-back';
  Object.assign(result, { status, proof: 'none', evidence: undefined, manualActions: [] });
  try {
    await run.progress.stage('rollback', () => restore(change), result);
    return true;
  } catch (fault) {
    result.status = 'broken';
    run.folder.keepOriginals();
    warn(
      `The rollback is not complete: ${messageOf(fault)}\nMend that, and run: fam-integrate recover`,
    );
    return false;
  }
}

/** Why no further library may start, if that is so. */
export function reasonToStop({ progress }: Run, mayGoOn: boolean): Failure | undefined {
  if (progress.isInterrupted) return progress.failure(undefined);
  if (mayGoOn) return undefined;
  const message = 'An earlier rollback was not complete.';
  return { code: 'skipped', message, hint: 'Follow the warning about it, then run again.' };
}
