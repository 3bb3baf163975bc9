import { rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { IntegrateError, messageOf } from '../system/errors.js';
import { isRunning, sendSignal } from '../system/processes.js';
import type { Runner } from '../system/runner.js';
import { attribute } from './attribution.js';
import type { Child, Journal, JournalEntry, OpenChange } from './journal.js';
import { Repository } from './repository.js';
import { RunFolder } from './run-folder.js';
import { stampOf } from './scan.js';
import { Transaction } from './transaction.js';

// A run's children outlive its last heartbeat by a moment.
const GRACE_MS = 1000;
const PATIENCE_MS = 10_000;

/** Paths are relative to the workspace, but `savedIn` is absolute. */
export interface Recovery {
  library: string;
  /** Its commit had been made, and stands. */
  wasCommitted: boolean;
  restored: string[];
  /** The user's edits to files that had to be restored. */
  saved: string[];
  savedIn: string;
  /** Files that the library may have changed, and that the user has edited or committed since. */
  kept: string[];
}

/** Git, which alone is in no group of its own, may finish: a commit half made is harder to mend. */
async function endChildren(children: Child[]): Promise<void> {
  const patience = Date.now() + PATIENCE_MS;
  for (let alive = children; (alive = alive.filter(isRunning)).length > 0; await sleep(50)) {
    const late = Date.now() - patience;
    if (late > PATIENCE_MS) return;
    for (const { pid, isGroup } of alive) {
      if (isGroup || late > 0) sendSignal(pid, isGroup, isGroup ? 'SIGKILL' : 'SIGTERM');
    }
  }
}

async function settleCommit(
  repository: Repository,
  { commit, head }: OpenChange,
  diedAt: number,
): Promise<boolean> {
  if (!commit) return false;
  for (const file of await repository.lockFiles()) {
    const changedAt = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
    if (changedAt !== undefined && changedAt <= diedAt) rmSync(file, { force: true });
  }
  await repository.unstage(commit.paths);
  return (await repository.subjectsSince(head)).includes(commit.subject);
}

async function undoChange(
  entry: JournalEntry,
  change: OpenChange,
  journal: Journal,
  runner: Runner,
  diedAt: number,
  tell: (recovery: Recovery) => void,
): Promise<void> {
  const { library, head } = change;
  const repository = await Repository.open(runner);
  const root = runner.settings.cwd;
  const folder = new RunFolder(repository.gitDirectory, undefined, entry.run);
  // A folder of its own, so that a second attempt overwrites nothing that the first saved.
  const savedIn = folder.undone(`${library}-${Date.now()}`);
  await folder.dropBuild();
  if (await settleCommit(repository, change, diedAt))
    return tell({ library, wasCommitted: true, restored: [], saved: [], savedIn, kept: [] });

  const committed = new Set(await repository.committedSince(head));
  const { ours, late, kept } = attribute(root, change, {
    diedAt,
    committed,
    copies: folder.originals.directory,
  });
  const place = { root, crlf: false, packageManager: entry.packageManager };
  const transaction = new Transaction(place, repository, folder.originals, (state) =>
    journal.note(state && { ...state, library, head }),
  );
  transaction.resume({
    touches: ours,
    modulesBefore: committed.has('package.json') ? undefined : change.modulesBefore,
  });
  const restored = transaction.touched();
  const contested = transaction.contested();
  const saved = restored.filter(
    (path) =>
      (late.has(path) || contested.includes(path)) && stampOf(join(root, path)) !== undefined,
  );
  transaction.restoreFiles(savedIn);
  tell({ library, wasCommitted: false, restored, saved, savedIn, kept });
  await transaction.restoreModules(runner).catch((error: unknown) => {
    // The rest takes no journal, and one that stayed would hold up every later run.
    transaction.close();
    const message = `The files are restored, but node_modules is not: ${messageOf(error)}`;
    throw new IntegrateError(
      'recovery-failed',
      message,
      `Mend that, and run: ${entry.packageManager.name} install`,
    );
  });
}

/** Brings the workspace of a killed run back to its last good commit. The caller holds the lock. */
export async function recoverFrom(
  journal: Journal,
  gitDirectory: string,
  given: Runner,
  tell: (recovery: Recovery) => void,
): Promise<void> {
  const entry = journal.read();
  if (!entry) return;
  const diedAt = journal.lastHeartbeat() + GRACE_MS;
  await endChildren(journal.children());

  const root = resolve(gitDirectory, entry.root);
  const runner = given.uninterruptible().with({ cwd: root, onStart: journal.noteChild });
  for (const path of entry.scratch) rmSync(join(root, path), { recursive: true, force: true });
  // Recovering is a run too, and may be killed in its turn.
  journal.open(entry);
  try {
    if (entry.change) await undoChange(entry, entry.change, journal, runner, diedAt, tell);
  } finally {
    journal.close();
  }
  journal.discard();
  await new RunFolder(gitDirectory, undefined, entry.run).close();
}
