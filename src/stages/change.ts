// What adding and removing a library have in common: a transaction that ends in a commit or a rollback.
import { existsSync } from 'node:fs';
import { tidy } from '../apply/tidy.js';
import { Transaction } from '../record/transaction.js';
import { ENV_FILE } from '../secrets/env-file.js';
import { IntegrateError, messageOf } from '../system/errors.js';
import { relativePath } from '../system/paths.js';
import { listed } from '../system/text.js';
import type { Probe } from '../verify/playground.js';
import { managerFiles } from '../workspace/package-manager.js';
import { isAmong } from '../workspace/records.js';
import { reread, type Workspace } from '../workspace/workspace.js';
import { guardCommit } from './guards/commit.js';
import { noteFootprint } from './commit/footprint.js';
import { proveAgain, unprovedFiles } from './prove/prove-again.js';
import type { Failure, LibraryResult } from '../run/result.js';
import type { Change, Run } from '../run/run.js';

export async function newTransaction(
  { repository, folder, journal }: Run,
  workspace: Workspace,
  library: string,
): Promise<Transaction> {
  const head = await repository.head();
  return new Transaction(workspace, repository, folder.originals, (state) =>
    journal.update(state && { ...state, library, head }),
  );
}

export async function beginChange(run: Run, result: LibraryResult): Promise<Change> {
  const workspace = await reread(run.workspace);
  const transaction = await newTransaction(run, workspace, result.name);
  const runner = run.runner.with({ log: run.folder.log(result.name) });
  run.formatter.warmUp(workspace, run.runner);
  return { run, result, workspace, transaction, runner, warn: run.progress.warn };
}

/** Says where the user's versions are that are no longer in their place. */
function tellSaved(run: Run, { saved }: Transaction): void {
  for (const [path, copies] of saved) {
    const places = copies.map((copy) => relativePath(run.workspace.root, copy));
    run.progress.warn(
      `You edited ${path} during the run. Your version is saved as ${places.join(' and ')}.`,
    );
  }
}

/** Ends a transaction whose changes stay. */
export function closeTransaction(run: Run, transaction: Transaction, library: string): void {
  try {
    transaction.saveEdits(run.folder.undone(library));
  } catch (error) {
    run.folder.keepOriginals();
    const copies = relativePath(run.workspace.root, run.folder.originals.directory);
    run.progress.warn(
      `What you saved during the run is among the files in ${copies}: ${messageOf(error)}`,
    );
  }
  tellSaved(run, transaction);
  transaction.close();
}

/** Lints and formats what has changed since the last build, except these files. */
export async function tidyChanges(change: Change, except: Iterable<string> = []): Promise<void> {
  const { run, transaction } = change;
  const changed = new Set(transaction.changedSinceBuild());
  const done = transaction.touched().filter((path) => !changed.has(path));
  if (changed.size > 0) await tidy(change, run.formatter, new Set([...done, ...except]));
}

/** Brings the files into the form in which they will be committed, so that the build proves just that. */
export async function prepareBuild(change: Change, untidied?: Iterable<string>): Promise<void> {
  await tidyChanges(change, untidied);
  await guardCommit(change);
  change.transaction.markBuilt();
  change.builtOn = await change.run.repository.head();
}

/** Commits the library's files as they were proved, and nothing of the user's. */
export async function commitChange(
  change: Change,
  message: string,
  probes: readonly Probe[],
): Promise<void> {
  const { run, transaction, result, runner } = change;
  const files = transaction.touched();
  if (run.options.commit === false) {
    const edited = transaction.editedByUser();
    if (edited.length > 0)
      change.warn(
        `You edited ${listed(edited)} during the run, so the proof may not hold for what is there now.`,
      );
  } else {
    const meantToBe = [ENV_FILE, ...managerFiles(run.workspace.packageManager).slice(1)];
    const ignored = await run.repository.ignoredAmong(
      files.filter((file) => !isAmong(file, meantToBe)),
    );
    if (ignored.length > 0) {
      change.warn(
        `Git ignores ${listed(ignored)}, so a fresh clone will lack what ${result.name} put there.`,
      );
    }
    result.commit = await transaction.commit(files, message, runner, {
      before: async (tree, parent) => {
        await guardCommit(change);
        await proveAgain(change, probes, tree, await unprovedFiles(change, parent));
      },
      afterHooks: (commit, rewritten) => proveAgain(change, probes, commit, rewritten),
    });
  }
  closeTransaction(run, transaction, result.name);
  await noteFootprint(change);
}

async function restore(change: Change): Promise<void> {
  const { run, result, transaction, runner } = change;
  const undone = run.folder.undone(result.name);
  await noteFootprint(change);
  // Windows lets no package be deleted while a process has it loaded.
  await Promise.allSettled([run.builder.stopWorker(), run.folder.dropBuild()]);
  // An index that stays locked is no reason to leave the files as they are.
  const [index] = await Promise.allSettled([transaction.restoreIndex()]);
  try {
    transaction.restoreFiles(undone, run.progress.secrets.mask);
    await transaction.restoreModules(runner.uninterruptible());
  } finally {
    if (existsSync(undone)) result.undone = relativePath(run.workspace.root, undone);
    tellSaved(run, transaction);
  }
  if (index.status === 'rejected') throw index.reason;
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
    const isLocked = fault instanceof IntegrateError && fault.code === 'restore-failed';
    const hint = isLocked ? fault.hint : 'Mend that, and run: fam-integrate recover';
    warn(`The rollback is not complete: ${messageOf(fault)}\n${hint}`);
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
