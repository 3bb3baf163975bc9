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
import {
  commitLockFiles,
  findCommit,
  undoCommit,
  unexpectedFiles,
  unstage,
} from './git-commits.js';
import type { Child, Journal, JournalEntry, OpenChange } from './journal.js';
import { Repository } from './repository.js';
import { RunFolder } from './run-folder.js';
import type { Touch } from './step-changes.js';
import { Transaction } from './transaction.js';

// A run's children outlive its last heartbeat by a moment.
const GRACE_MS = 1000;
const MAX_EXIT_WAIT_MS = 10_000;

/** Paths are relative to the workspace, but those of copies are absolute. */
export interface Recovery {
  library: string;
  /** Its commit had been made, and stays. */
  wasCommitted: boolean;
  restored: string[];
  /** The backups of the user's edits, by restored file. */
  saved: Map<string, string[]>;
  savedIn: string;
  /** The folder of the backups that the run made before it was killed. */
  savedEarlier?: string;
  /** Files that the library may have changed, and that the user has edited or committed since. */
  kept: string[];
}

/** Only git has no process group of its own. It gets time to finish, because a half-made commit is harder to repair. */
async function endChildren(children: Child[]): Promise<void> {
  const deadline = Date.now() + MAX_EXIT_WAIT_MS;
  for (let alive = children; (alive = alive.filter(isRunning)).length > 0; await sleep(50)) {
    const overdue = Date.now() - deadline;
    if (overdue > MAX_EXIT_WAIT_MS) return;
    for (const { pid, isGroup } of alive) {
      if (isGroup || overdue > 0) endTree(pid, isGroup, isGroup ? 'SIGKILL' : 'SIGTERM');
    }
  }
}

/** Returns whether the run's commit was made and stays. One that differs from what was proved is undone. */
async function resolvePendingCommit(
  repository: Repository,
  { commit, head }: OpenChange,
  diedAt: number,
): Promise<boolean> {
  if (!commit) return false;
  for (const file of await commitLockFiles(repository)) {
    const changedAt = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
    if (changedAt !== undefined && changedAt <= diedAt) removePath(file);
  }
  const made = await findCommit(repository, commit.subject, commit.parent ?? head);
  const isProved =
    made !== undefined &&
    !commit.awaitsProof &&
    (!commit.tree || (await unexpectedFiles(repository, made, commit)).length === 0);
  const isUndone = made !== undefined && !isProved && (await undoCommit(repository, made, []));
  await unstage(repository, commit.paths);
  return made !== undefined && !isUndone;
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
  report: (recovery: Recovery) => void,
): Promise<void> {
  const { library, head } = change;
  const repository = await Repository.open(runner);
  const root = runner.settings.cwd;
  const folder = new RunFolder(repository.gitDirectory, undefined, entry.run);
  // Each attempt gets its own folder, so that it overwrites no earlier backup.
  const savedIn = folder.undone(`${library}-${Date.now()}`);
  await folder.dropBuild();
  const savedEarlier = existsSync(dirname(savedIn)) ? dirname(savedIn) : undefined;
  const wasCommitted = await resolvePendingCommit(repository, change, diedAt);
  await unstage(repository, entry.scratch);
  const committed = new Set(await repository.differences(head, 'HEAD'));
  const { ours, edits, kept } = attribute(root, change, {
    diedAt,
    committed,
    copies: folder.originals.directory,
  });
  const place = { root, crlf: false, packageManager: entry.packageManager };
  const transaction = new Transaction(place, repository, folder.originals, (state) =>
    journal.update(state && { ...state, library, head }),
  );
  const recovery = { library, wasCommitted, saved: transaction.saved, savedIn, savedEarlier };
  if (wasCommitted) {
    transaction.resume({ touches: [], edits, commit: change.commit });
    transaction.saveEdits(savedIn);
    return report({ ...recovery, restored: [], kept: [] });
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
    report({ ...recovery, restored, kept });
  }
  await transaction.restoreModules(runner).catch((error: unknown) => {
    // An install needs no journal, and one that stayed would block every later run.
    transaction.close();
    const message = `The files are restored, but node_modules is not: ${messageOf(error)}`;
    throw new IntegrateError(
      'recovery-failed',
      message,
      `Fix that, and run: ${entry.packageManager.name} install`,
    );
  });
}

/** Brings the workspace of a killed run back to its last good commit. The caller holds the lock. */
export async function recoverFrom(
  journal: Journal,
  gitDirectory: string,
  given: Runner,
  report: (recovery: Recovery) => void,
): Promise<void> {
  const entry = journal.read();
  if (!entry) return;
  const diedAt = journal.lastHeartbeat() + GRACE_MS;
  await endChildren(journal.children());

  const root = resolve(gitDirectory, entry.root);
  const runner = given.uninterruptible().with({ cwd: root, onStart: journal.recordChild });
  for (const path of entry.scratch) removePath(join(root, path));
  // Recovering is a run too, and may itself be killed.
  journal.open(entry);
  try {
    if (entry.change) await undoChange(entry, entry.change, journal, runner, diedAt, report);
  } finally {
    journal.close();
  }
  journal.discard();
  await new RunFolder(gitDirectory, undefined, entry.run).close();
}
