// What a transaction knows about the files that it has changed. This is what the journal stores.
import { join } from 'node:path';
import { digestOf, FOLDER, stampOf } from '../system/write-trace.js';
import type { CommitIntent } from './git-commits.js';
import { matchesOriginal, type Originals } from './originals.js';
import type { Step, Touch } from './step-changes.js';

/** Everything needed to undo a transaction in another process. */
export interface TransactionState {
  touches: [string, Touch][];
  /** The touched files that the user has edited too, each with copies of what they saved. */
  edits?: [string, string[]][];
  /** The files that had uncommitted changes before the transaction first wrote to them. */
  usersFiles?: string[];
  modulesBefore?: string[];
  /** The step in progress. */
  step?: Step;
  commit?: CommitIntent;
}

/** Gets `undefined` when the transaction is closed. */
export type JournalWriter = (state: TransactionState | undefined) => void;

/** Runs a journal write that follows a change. The entry from before the change is enough to undo it. */
export function ignoringFullDisk(write: () => void): void {
  try {
    write();
  } catch {
    // The next step writes its own entry first, and fails there.
  }
}

export class ChangeSet {
  readonly touches = new Map<string, Touch>();
  /** The touched files that the user has edited too, each with copies of what they saved. */
  readonly userEdits = new Map<string, string[]>();
  readonly dirtyBefore = new Set<string>();
  modulesBefore: string[] | undefined;
  pendingCommit: CommitIntent | undefined;

  constructor(
    readonly root: string,
    readonly originals: Originals,
    private readonly journal: JournalWriter,
  ) {}

  load({ touches, edits = [], usersFiles = [], modulesBefore, commit }: TransactionState): void {
    for (const [path, touch] of touches) this.touches.set(path, touch);
    for (const [path, copies] of edits) this.userEdits.set(path, copies);
    for (const path of usersFiles) this.dirtyBefore.add(path);
    this.modulesBefore = modulesBefore;
    this.pendingCommit = commit;
  }

  /** Flushes the copies first, so that the journal never names one that is not on the disk. */
  writeJournal(step?: Step): void {
    const { modulesBefore, pendingCommit: commit } = this;
    const [touches, edits] = [[...this.touches], [...this.userEdits]];
    this.originals.flush([
      ...touches.flatMap(([, { original }]) => (original.kind === 'file' ? original.copy : [])),
      ...edits.flatMap(([, copies]) => copies),
    ]);
    const usersFiles = [...this.dirtyBefore];
    this.journal({ touches, edits, usersFiles, modulesBefore, step, commit });
  }

  close(): void {
    ignoringFullDisk(() => this.journal(undefined));
  }

  absolute(path: string): string {
    return join(this.root, path);
  }

  addUserEdits(path: string, copies: readonly string[]): void {
    this.userEdits.set(path, [...(this.userEdits.get(path) ?? []), ...copies]);
  }

  /** Finds the touched files that were saved since we last wrote them. */
  detectUserEdits(): void {
    for (const [path, touch] of this.touches) {
      const file = this.absolute(path);
      const stamp = stampOf(file);
      if (stamp === touch.stamp) continue;
      const digest = digestOf(file);
      // An editor may save a file without changing it.
      if (digest === undefined || digest !== touch.digest) {
        // The save is copied at once, because a later step may overwrite it.
        const version = this.originals.take(file);
        this.addUserEdits(path, version.kind === 'file' ? [version.copy] : []);
      }
      this.touches.set(path, { ...touch, stamp, digest });
    }
  }

  /** The touched files that differ from their originals. */
  changedFiles(): string[] {
    return [...this.touches]
      .filter(([path, { original, stamp }]) => {
        const isFolder = stamp === FOLDER || (stamp === undefined && original.kind === 'folder');
        return !isFolder && !matchesOriginal(this.absolute(path), original);
      })
      .map(([path]) => path)
      .sort();
  }
}
