import { Journal } from '../record/journal.js';
import { recoverFrom, type Recovery } from '../record/recovery.js';
import { Repository } from '../record/repository.js';
import { lockFile } from '../record/run-folder.js';
import { IntegrateError, messageOf } from '../system/errors.js';
import { ownerOf, tryLock } from '../system/lock.js';
import { relativePath } from '../system/paths.js';
import { listed } from '../system/text.js';
import { runCommandJob, type CommandContext } from '../run/command-job.js';
import type { PlanOptions } from '../run/options.js';
import type { Result } from '../run/result.js';

export type RecoverOptions = Pick<PlanOptions, 'cwd' | 'onEvent'>;

function reportRecovery(
  { root, progress }: CommandContext,
  { library, wasCommitted, restored, saved, savedIn, savedEarlier, kept }: Recovery,
): void {
  const folder = relativePath(root, savedIn);
  progress.result.recovered = {
    library,
    restored,
    saved: [...saved.keys()],
    kept,
    ...(restored.length + saved.size > 0 ? { undone: folder } : {}),
  };
  const outcome = wasCommitted
    ? 'Its commit was made, and stands.'
    : restored.length > 0
      ? `These are restored: ${listed(restored)}. Copies of them as they were found are in ${folder}.`
      : 'No file had to be restored.';
  progress.warn(`An earlier run ended while it was at ${library}. ${outcome}`);
  for (const [path, copies] of saved) {
    const places = copies.map((copy) => relativePath(root, copy));
    progress.warn(
      `You have edited ${path} since. Your version is saved as ${places.join(' and ')}.`,
    );
  }
  if (savedEarlier)
    progress.warn(`What that run had undone already is in ${relativePath(root, savedEarlier)}.`);
  if (kept.length > 0)
    progress.warn(
      `You have edited or committed ${listed(kept)} since, so that is kept. It may hold a part of ${library}.`,
    );
}

async function recoverIfNeeded(
  context: CommandContext,
  { gitDirectory }: Repository,
  mayRestore: boolean,
): Promise<void> {
  const journal = new Journal(gitDirectory);
  const library = journal.read()?.change?.library;
  if (library !== undefined && !mayRestore) {
    throw new IntegrateError(
      'needs-recovery',
      `An earlier run ended while it was at ${library}.`,
      'Run: fam-integrate recover',
    );
  }
  try {
    await recoverFrom(journal, gitDirectory, context.runner, (recovery) =>
      reportRecovery(context, recovery),
    );
  } catch (error) {
    if (error instanceof IntegrateError && error.code === 'recovery-failed') throw error;
    throw new IntegrateError(
      'recovery-failed',
      `What an earlier run left could not all be undone: ${messageOf(error)}`,
      `Fix that, and run: fam-integrate recover. To clean up by hand instead, delete ${journal.file}.`,
    );
  }
}

/** Takes the repository's lock, undoes what a killed run left, and returns what releases the lock. */
export async function lockAndRecover(
  context: CommandContext,
  repository: Repository,
  mayRestore: boolean,
): Promise<() => void> {
  const file = lockFile(repository.gitDirectory);
  const release = tryLock(file);
  if (!release) {
    throw new IntegrateError(
      'locked',
      `Another run is in progress in this repository (${ownerOf(file) ?? 'it is just starting'}).`,
      'Wait for it, or end it. The lock of a run that has died is taken over.',
    );
  }
  try {
    await recoverIfNeeded(context, repository, mayRestore);
    return release;
  } catch (error) {
    release();
    throw error;
  }
}

/** Restores the last good state after a killed run. Never throws. */
export function recover(options: RecoverOptions = {}): Promise<Result> {
  return runCommandJob(options, async (context) => {
    const release = await lockAndRecover(context, await Repository.open(context.runner), true);
    release();
  });
}
