import { Transaction } from '../record/transaction.js';
import type { Change, ChangeContext } from '../run/change.js';
import type { LibraryResult } from '../run/result.js';
import type { Run } from '../run/run.js';
import { messageOf } from '../system/errors.js';
import { relativePath } from '../system/paths.js';
import { reread, type Workspace } from '../workspace/workspace.js';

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

export async function beginChange(context: ChangeContext, result: LibraryResult): Promise<Change> {
  const { run } = context;
  const workspace = await reread(run.workspace);
  const transaction = await newTransaction(run, workspace, result.name);
  const runner = run.runner.with({ log: run.folder.log(result.name) });
  run.formatter.warmUp(workspace, run.runner);
  // One page is for the proof, and after the last library another for the final run.
  run.browser?.preparePages(context.isLast ? 2 : 1);
  return { ...context, result, workspace, transaction, runner, warn: run.progress.warn };
}

/** Tells the user where the copies are of edits that are no longer in their files. */
export function warnOfSavedEdits(run: Run, { saved }: Transaction): void {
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
  warnOfSavedEdits(run, transaction);
  transaction.close();
}
