import { lstatSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../system/errors.js';
import { removePath } from '../system/files.js';
import { pathToDelete, pathToWrite } from '../system/paths.js';
import type { Runner } from '../system/runner.js';
import {
  decodeText,
  editedBytes,
  encodeText,
  readText,
  writeFile,
  type Edit,
} from '../system/text-file.js';
import { currentTrace, stampOf, type WriteScope, type WriteTrace } from '../system/write-trace.js';
import { managerSettingsFiles, packageFiles, syncPackages } from '../workspace/package-manager.js';
import { PACKAGE_FILE } from '../workspace/packages.js';
import type { Workspace } from '../workspace/workspace.js';
import { ChangeSet, type JournalWriter, type TransactionState } from './change-set.js';
import { ExactCommit, type CommitChecks, type CommitHost } from './commit.js';
import { unstage } from './git-commits.js';
import { listModules, removeNewModules } from './modules.js';
import { removeEntry, restoreOriginal, type Originals } from './originals.js';
import type { Repository } from './repository.js';
import { Rollback } from './rollback.js';
import { isTooLargeToCopy } from './scan.js';
import { trackStep, withParents } from './track-step.js';

/** One library's changes. Only what its own steps write is committed or rolled back. */
export class Transaction {
  /** The backups that hold the user's edits, by file. */
  readonly saved: Map<string, string[]>;
  private readonly changes: ChangeSet;
  private readonly rollback: Rollback;
  private digestsAtBuild = new Map<string, string>();
  /** Set by `restoreFiles`, for `restoreModules`. */
  private restored: { backupFolder: string; hadInstalled: boolean } | undefined;

  constructor(
    private readonly workspace: Pick<Workspace, 'root' | 'crlf' | 'packageManager'>,
    private readonly repository: Repository,
    originals: Originals,
    journal: JournalWriter = () => undefined,
  ) {
    this.changes = new ChangeSet(workspace.root, originals, journal);
    this.rollback = new Rollback(this.changes);
    this.saved = this.rollback.saved;
  }

  /** Continues the transaction of a killed run. */
  resume(state: TransactionState): void {
    this.changes.load(state);
    this.changes.writeJournal();
  }

  /** Call this once the changes are committed, rolled back, or left to the user. */
  close(): void {
    this.changes.close();
  }

  private track<T>(paths: string[], scope: WriteScope, action: () => T | Promise<T>): Promise<T> {
    return trackStep(this.changes, this.repository, paths, scope, action);
  }

  /**
   * Runs an action that changes only these paths, through `writeFile` or a child process.
   * Any other change to them meanwhile is the user's.
   */
  async changeTraced<T>(paths: readonly string[], action: () => T | Promise<T>): Promise<T> {
    return this.track(this.checkedPaths(paths), {}, action);
  }

  /** Runs an action that changes only these paths, in any way. Keep it short: all changes meanwhile count as its own. */
  async change<T>(paths: readonly string[], action: () => T | Promise<T>): Promise<T> {
    return this.changeTraced(paths, async () => {
      const trace = currentTrace.getStore() as WriteTrace;
      const finishers = trace.scope.declared.map((path) =>
        trace.beforeWrite(join(trace.scope.root, path)),
      );
      try {
        return await action();
      } finally {
        for (const finish of finishers) finish();
      }
    });
  }

  /** Refuses a path whose folder leads out of the workspace. The lock file of a monorepo may be above it. */
  private checkedPaths(paths: readonly string[]): string[] {
    const { root } = this.workspace;
    return paths.map((path) => (path.startsWith('../') ? path : pathToDelete(root, path)));
  }

  /** Records the installed packages, and returns the files that an install writes, with their link targets. */
  private beforeInstall(): string[] {
    const { root, packageManager } = this.workspace;
    this.changes.modulesBefore ??= listModules(this.workspace);
    return [...packageFiles(packageManager), ...managerSettingsFiles(packageManager)].flatMap(
      (path) =>
        path.startsWith('../') || path === packageManager.archiveFolder
          ? path
          : [path, pathToWrite(root, path)],
    );
  }

  async changePackages<T>(action: () => Promise<T>): Promise<T> {
    const { archiveFolder: archives } = this.workspace.packageManager;
    return this.track(this.beforeInstall(), { archives }, action);
  }

  /** For third-party code, which may write anywhere in the workspace, ignored files included. */
  async changeAnything<T>(action: () => Promise<T>): Promise<T> {
    const { root, packageManager } = this.workspace;
    const skipped = (await this.repository.ignored()).filter((path) =>
      isTooLargeToCopy(root, path),
    );
    const archives = packageManager.archiveFolder;
    return this.track(this.beforeInstall(), { skipped, archives }, action);
  }

  async edit(file: string, edit: Edit): Promise<void> {
    const path = pathToWrite(this.workspace.root, file);
    for (;;) {
      const stamp = stampOf(this.changes.absolute(path));
      const bytes = editedBytes(this.changes.absolute(path), edit, this.workspace.crlf);
      if (bytes === undefined) return;
      const isWritten = await this.changeTraced([path], () => {
        if (stampOf(this.changes.absolute(path)) !== stamp) return false;
        writeFile(this.changes.absolute(path), bytes);
        return true;
      });
      if (isWritten) return;
    }
  }

  async write(file: string, bytes: Buffer): Promise<void> {
    const path = pathToWrite(this.workspace.root, file);
    await this.changeTraced([path], () => writeFile(this.changes.absolute(path), bytes));
  }

  /** Also deletes the folders that become empty. */
  async delete(file: string): Promise<void> {
    const paths = withParents(pathToDelete(this.workspace.root, file));
    await this.change(paths, () =>
      paths.toReversed().forEach((path) => removeEntry(this.changes.absolute(path))),
    );
  }

  /** Restores the CRLF and the byte-order mark of each touched file, which a schematic may have dropped. */
  async keepFormats(): Promise<void> {
    for (const path of this.touched()) {
      const original = this.changes.touches.get(path)?.original;
      if (original?.kind !== 'file' || stampOf(this.changes.absolute(path)) === undefined) continue;
      if (!lstatSync(this.changes.absolute(path)).isFile()) continue;
      const was = decodeText(readFileSync(original.copy));
      const now = decodeText(readFileSync(this.changes.absolute(path)));
      // Some build tools, such as webpack's resolver, cannot parse a package.json that has a BOM.
      const bom = was.bom ? basename(path) !== PACKAGE_FILE : now.bom;
      const isWrong = (was.crlf && !now.crlf) || bom !== now.bom;
      if (!isWrong || was.encoding !== 'utf8' || now.encoding !== 'utf8') continue;
      const text = was.crlf ? now.text.replaceAll('\r\n', '\n') : now.text;
      await this.write(path, encodeText(text, { ...was, bom, crlf: was.crlf || now.crlf }));
    }
  }

  /** Commits these paths as they are now, and returns the commit. */
  commit(
    paths: string[],
    message: string,
    runner: Runner,
    checks: CommitChecks = {},
  ): Promise<string> {
    const { changes } = this;
    const host: CommitHost = {
      journal: (intent) => {
        changes.pendingCommit = intent;
        changes.writeJournal();
      },
      versionOf: (path) => changes.originals.take(changes.absolute(path)),
      replace: (path, version) =>
        this.change([path], () => {
          removeEntry(changes.absolute(path));
          restoreOriginal(changes.absolute(path), version);
        }).then(() => {
          const { original } = changes.touches.get(path) ?? {};
          // If no step had changed the file, its original is now the only copy of the user's work.
          if (original?.kind === 'file' && changes.dirtyBefore.has(path))
            changes.addUserEdits(path, [original.copy]);
        }),
      accept: (path) => {
        changes.detectUserEdits();
        changes.userEdits.delete(path);
      },
    };
    return new ExactCommit(this.repository, host, message, runner).make(paths, checks);
  }

  /** The files that differ from their originals. */
  touched(): string[] {
    return this.changes.changedFiles();
  }

  /** The text that a touched file had before. */
  textBefore(path: string): string | undefined {
    const original = this.changes.touches.get(path)?.original;
    return original?.kind === 'file' ? readText(original.copy) : undefined;
  }

  /** The packages that are new in node_modules, as paths. */
  newModules(): string[] {
    const { modulesBefore } = this.changes;
    const known = new Set(modulesBefore);
    return modulesBefore ? listModules(this.workspace).filter((path) => !known.has(path)) : [];
  }

  /** The touched files that had uncommitted changes when we first wrote to them. */
  uncommittedBefore(): string[] {
    return this.touched().filter((path) => this.changes.dirtyBefore.has(path));
  }

  /** The touched files that the user has edited too, even if only back to their originals. */
  editedByUser(): string[] {
    this.changes.detectUserEdits();
    return [...this.changes.userEdits.keys()].sort();
  }

  private digests(): Map<string, string> {
    const { touches } = this.changes;
    return new Map(this.touched().map((path) => [path, touches.get(path)?.digest ?? 'none']));
  }

  /** Records what a build is about to read. */
  markBuilt(): void {
    this.digestsAtBuild = this.digests();
  }

  /** The files that we have changed since the last build, or all of them if there was none. */
  changedSinceBuild(): string[] {
    const [now, built] = [this.digests(), this.digestsAtBuild];
    const paths = new Set([...now.keys(), ...built.keys()]);
    return [...paths].filter((path) => now.get(path) !== built.get(path));
  }

  /** Unstages our changes, whether a failed commit or the user's `git add` staged them. */
  async restoreIndex(): Promise<void> {
    const { changes } = this;
    const theirs = [...this.editedByUser(), ...changes.dirtyBefore];
    const ours = this.touched().filter((path) => !theirs.includes(path));
    await unstage(this.repository, [...ours, ...(changes.pendingCommit?.paths ?? [])]);
    changes.pendingCommit = undefined;
  }

  /** Backs up each of the user's edits that is no longer in the workspace. */
  saveEdits(backupFolder: string): void {
    this.rollback.saveUserEdits(backupFolder);
  }

  /** Restores the files. What it replaces is moved to `backupFolder`, so no edit is ever lost. */
  restoreFiles(backupFolder: string, mask: (text: string) => string = (text) => text): void {
    const { modulesBefore } = this.changes;
    const hadInstalled =
      this.touched().some((path) => packageFiles(this.workspace.packageManager).includes(path)) ||
      !isDeepStrictEqual(listModules(this.workspace), modulesBefore);
    this.restored = { backupFolder, hadInstalled };
    const failures: string[] = [];
    try {
      // This comes first, because it makes room on a full disk.
      if (modulesBefore) removeNewModules(this.workspace, modulesBefore);
    } catch (error) {
      failures.push(messageOf(error));
    }
    this.rollback.restore(backupFolder, failures, (backup) => {
      const masked = editedBytes(backup, (text) => text && mask(text));
      if (!masked) return;
      // The file may have other hard links, which must keep their content.
      removePath(backup);
      writeFile(backup, masked);
    });
  }

  /** After `restoreFiles`, brings node_modules back to the lock file, and leaves that file as it is. */
  async restoreModules(runner: Runner): Promise<void> {
    if (!this.changes.modulesBefore || !this.restored) return;
    const { backupFolder, hadInstalled } = this.restored;
    try {
      await this.changePackages(() => syncPackages(runner, this.workspace.packageManager));
    } catch (error) {
      // If the install failed before it changed anything, this fails for the same reason and is not needed.
      if (hadInstalled) throw error;
    } finally {
      this.rollback.restore(backupFolder, [], removePath);
    }
  }
}
