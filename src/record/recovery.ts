import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { IntegrateError, messageOf } from '../system/errors.js';
import { removePath } from '../system/files.js';
import { isRunning } from '../system/processes.js';
import type { Runner } from '../system/runner.js';
import { writeFile } from '../system/text-file.js';
import { endTree } from '../system/watchdog.js';
import { statsOf } from '../system/write-trace.js';
import { attribute } from './attribution.js';
import type { Child, Journal, JournalEntry, OpenChange } from './journal.js';
import { Repository } from './repository.js';
import { RunFolder } from './run-folder.js';
import type { Touch } from './step-changes.js';
import { Transaction } from './transaction.js';

// A run's children outlive its last heartbeat by a moment.
const GRACE_MS = 1000;
const PATIENCE_MS = 10_000;

/** Paths are relative to the workspace, but those of copies are absolute. */
export interface Recovery {
  library: string;
  /** Its commit had been made, and stands. */
  wasCommitted: boolean;
  restored: string[];
  /** Where the user's edits are, by file that had to be restored. */
  saved: Map<string, string[]>;
  savedIn: string;
  /** The folder with what the run had undone before it ended, if anything. */
  savedEarlier?: string;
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
      if (isGroup || late > 0) endTree(pid, isGroup, isGroup ? 'SIGKILL' : 'SIGTERM');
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
    if (changedAt !== undefined && changedAt <= diedAt) removePath(file);
  }
  const made = await repository.commitWith(commit.subject, commit.parent ?? head);
  const isProved =
    made !== undefined &&
    !commit.awaitsProof &&
    (!commit.tree || (await repository.departures(made, commit)).length === 0);
  const isTakenBack = made !== undefined && !isProved && (await repository.takeBack(made, []));
  await repository.unstage(commit.paths);
  return made !== undefined && !isTakenBack;
}

/** A power cut may have emptied a copy that was not flushed. Git has those files. */
async function repairCopies(
  touches: [string, Touch][],
  repository: Repository,
  head: string,
): Promise<void> {
  for (const [path, { original }] of touches) {
    if (original.kind !== 'file' || original.size === undefined) continue;
    if (statsOf(original.copy)?.size === original.size) continue;
    const bytes = await repository.checkedOut(`${head}:./${path}`, path);
    if (bytes) writeFile(original.copy, bytes);
  }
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
  const savedEarlier = existsSync(dirname(savedIn)) ? dirname(savedIn) : undefined;
  const wasCommitted = await settleCommit(repository, change, diedAt);
  await repository.unstage(entry.scratch);
  const committed = new Set(await repository.differences(head, 'HEAD'));
  const { ours, edits, kept } = attribute(root, change, {
    diedAt,
    committed,
    copies: folder.originals.directory,
  });
  const place = { root, crlf: false, packageManager: entry.packageManager };
  const transaction = new Transaction(place, repository, folder.originals, (state) =>
    journal.note(state && { ...state, library, head }),
  );
  const recovery = { library, wasCommitted, saved: transaction.saved, savedIn, savedEarlier };
  if (wasCommitted) {
    transaction.resume({ touches: [], edits, commit: change.commit });
    transaction.saveEdits(savedIn);
    return tell({ ...recovery, restored: [], kept: [] });
  }

  await repairCopies(ours, repository, head);
  transaction.resume({
    touches: ours,
    edits,
    usersFiles: change.usersFiles,
    modulesBefore: committed.has('package.json') ? undefined : change.modulesBefore,
  });
  const restored = transaction.touched();
  await transaction.restoreIndex();
  try {
    transaction.restoreFiles(savedIn);
  } finally {
    tell({ ...recovery, restored, kept });
  }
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
  for (const path of entry.scratch) removePath(join(root, path));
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
