// Undoes a transaction's changes to files, and keeps a copy of everything that it replaces.
import { copyFileSync } from 'node:fs';
import { IntegrateError } from '../system/errors.js';
import { digestOf } from '../system/write-trace.js';
import { ignoringFullDisk, type ChangeSet } from './change-set.js';
import { backupPath, isPlainFile, isSameContent, restorePaths } from './restore.js';
import type { Touch } from './step-changes.js';

const MAX_LISTED_FAILURES = 8;

export class Rollback {
  /** The backups that hold the user's edits, by file. */
  readonly saved = new Map<string, string[]>();

  constructor(private readonly changes: ChangeSet) {}

  private addSaved(path: string, backup: string): void {
    this.saved.set(path, [...(this.saved.get(path) ?? []), backup]);
  }

  /** Backs up each of the user's edits that is no longer in the workspace. */
  saveUserEdits(backupFolder: string): void {
    for (const [path, copies] of this.changes.userEdits) {
      const inPlace = [this.changes.absolute(path)].filter(isPlainFile);
      for (const copy of copies) {
        const known = [...inPlace, ...(this.saved.get(path) ?? [])];
        if (known.some((other) => isSameContent(other, copy))) continue;
        const backup = backupPath(backupFolder, path);
        copyFileSync(copy, backup);
        this.addSaved(path, backup);
      }
    }
  }

  /**
   * Restores every file that it can, then throws for the rest and for `earlierFailures`.
   * `onOwnBackup` gets each backup that holds nothing of the user's.
   */
  restore(
    backupFolder: string,
    earlierFailures: readonly string[],
    onOwnBackup: (backup: string) => void,
  ): void {
    const { root, touches, userEdits } = this.changes;
    const originals = new Map([...touches].map(([path, { original }]) => [path, original]));
    const failures = restorePaths(root, originals, backupFolder, (path, backup) => {
      const { stamp, digest, isInferred } = touches.get(path) as Touch;
      const isEdited = stamp === undefined || digestOf(backup) !== digest;
      // This may be the only copy of what the user typed, so it is never masked or deleted.
      if (isEdited || userEdits.has(path)) this.addSaved(path, backup);
      else if (!isInferred) onOwnBackup(backup);
    });
    this.saveUserEdits(backupFolder);
    for (const path of originals.keys()) if (!failures.has(path)) touches.delete(path);
    userEdits.clear();
    ignoringFullDisk(() => this.changes.writeJournal());

    const all = [...[...failures].map(([path, cause]) => `${path}: ${cause}`), ...earlierFailures];
    if (all.length === 0) return;
    throw new IntegrateError(
      'restore-failed',
      `Everything else is restored, but not this:\n${all.slice(0, MAX_LISTED_FAILURES).join('\n')}`,
      'Close the program that holds it, such as an editor or ng serve, then run: fam-integrate recover',
    );
  }
}
