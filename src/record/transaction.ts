import { randomUUID } from 'node:crypto';
import { copyFileSync, lstatSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { IntegrateError, messageOf } from '../system/errors.js';
import { removePath } from '../system/files.js';
import { pathToDelete, pathToWrite, realPath } from '../system/paths.js';
import type { Runner } from '../system/runner.js';
import {
  decodeText,
  editedBytes,
  encodeText,
  readText,
  writeFile,
  type Edit,
} from '../system/text-file.js';
import { listed } from '../system/text.js';
import {
  currentTrace,
  digestOf,
  FOLDER,
  WriteTrace,
  stampOf,
  type Reach,
} from '../system/write-trace.js';
import { managerSettingsFiles, packageFiles, syncPackages } from '../workspace/package-manager.js';
import type { Workspace } from '../workspace/workspace.js';
import { ExactCommit, type CommitChecks, type CommitHost } from './commit.js';
import { listModules, removeNewModules } from './modules.js';
import { clear, isAsBefore, putBack, type Originals } from './originals.js';
import type { CommitIntent, Repository } from './repository.js';
import { isSameContent, placeFor, restorePaths } from './restore.js';
import { isBulky, pathsIn } from './scan.js';
import { changesOfStep, type Step, type Touch } from './step-changes.js';

const MAX_SNAPSHOTS = 5;

/** All that it takes to undo a transaction in another process. */
export interface TransactionState {
  touches: [string, Touch][];
  /** The touched files that somebody else has edited too, each with copies of what they saved. */
  edits?: [string, string[]][];
  /** The files that held uncommitted work before we came to them. */
  usersFiles?: string[];
  modulesBefore?: string[];
  /** The step under way. */
  step?: Step;
  commit?: CommitIntent;
}

type Mask = (text: string) => string;

function withParents(path: string): string[] {
  const parent = posix.dirname(path);
  return parent === '.' || parent.endsWith('..') ? [path] : [...withParents(parent), path];
}

/** One library's changes. Only what its own steps write is ours to commit or undo. */
export class Transaction {
  /** Where versions of the user's have been saved, by file. */
  readonly saved = new Map<string, string[]>();
  private readonly touches = new Map<string, Touch>();
  private readonly editsOfOthers = new Map<string, string[]>();
  private readonly usersFiles = new Set<string>();
  private built = new Map<string, string | undefined>();
  private modulesBefore: string[] | undefined;
  private hasInstalled: boolean = true;
  private commitUnderWay: CommitIntent | undefined;
  private keepIn: string | undefined;

  constructor(
    private readonly workspace: Pick<Workspace, 'root' | 'crlf' | 'packageManager'>,
    private readonly repository: Repository,
    private readonly originals: Originals,
    private readonly journal: (state: TransactionState | undefined) => void = () => undefined,
  ) {}

  resume({ touches, edits = [], usersFiles = [], modulesBefore, commit }: TransactionState): void {
    for (const path of usersFiles) this.usersFiles.add(path);
    this.commitUnderWay = commit;
    for (const [path, touch] of touches) this.touches.set(path, touch);
    for (const [path, copies] of edits) this.editsOfOthers.set(path, copies);
    this.modulesBefore = modulesBefore;
    this.note();
  }

  private note(step?: Step): void {
    const { modulesBefore, commitUnderWay: commit } = this;
    const [touches, edits] = [[...this.touches], [...this.editsOfOthers]];
    this.originals.flush([
      ...touches.flatMap(([, { original }]) => (original.kind === 'file' ? original.copy : [])),
      ...edits.flatMap(([, copies]) => copies),
    ]);
    this.journal({ touches, edits, usersFiles: [...this.usersFiles], modulesBefore, step, commit });
  }

  /** After a change, the note made before it still serves, so a full disk need not stop us. */
  private noteIfPossible(note: () => void): void {
    try {
      note();
    } catch {
      // The next step cannot begin without its own note.
    }
  }

  /** Once its changes are committed, undone, or left to the user. */
  close(): void {
    this.noteIfPossible(() => this.journal(undefined));
  }

  private at(path: string): string {
    return join(this.workspace.root, path);
  }

  /** Copies what the step may change and journals that, again where the user saves meanwhile. */
  private async prepare(list: () => string[], reach: Reach): Promise<Step> {
    const { skipped } = reach;
    for (let count = 1; ; count++) {
      this.noteOthersEdits();
      const before = list().map((path): [string, Touch] => {
        const stamp = stampOf(this.at(path));
        return [
          path,
          this.touches.get(path) ?? { stamp, original: this.originals.take(this.at(path)) },
        ];
      });
      const untouched = before.map(([path]) => path).filter((path) => !this.touches.has(path));
      const [changed, ignored] = skipped
        ? await Promise.all([
            this.repository.changedAmong(untouched, true),
            this.repository.ignored(),
          ])
        : [await this.repository.changedAmong(untouched), untouched];
      for (const path of untouched) this.usersFiles.delete(path);
      for (const path of changed) if (!this.touches.has(path)) this.usersFiles.add(path);
      // To flush a copy of each file in the workspace would take long, and git has the clean ones.
      const scarce = new Set([...changed, ...ignored]);
      this.originals.flush(
        before.flatMap(([path, { original }]) =>
          original.kind === 'file' && scarce.has(path) ? original.copy : [],
        ),
      );
      const step = { before, ...reach, trace: `trace-${randomUUID()}` };
      this.note(step);
      const moved = before.filter(([path, { stamp }]) => stampOf(this.at(path)) !== stamp);
      // The trace tells the rest, but it has only the writes of child processes.
      if (moved.length === 0 || (skipped && count === MAX_SNAPSHOTS)) return step;
      if (count === MAX_SNAPSHOTS) {
        throw new IntegrateError(
          'mixed-changes',
          `Another program keeps writing to ${listed(moved.map(([path]) => path))}.`,
          'Stop it, then run again.',
        );
      }
    }
  }

  private async watch<T>(
    paths: string[],
    action: () => T | Promise<T>,
    reach: Reach = {},
  ): Promise<T> {
    const { root } = this.workspace;
    const declared = [...new Set(paths.flatMap(withParents))];
    const known = reach.skipped ? [...declared, ...this.touches.keys()] : declared;
    const step = await this.prepare(() => [...new Set([...pathsIn(root, reach), ...known])], reach);
    const { directory } = this.originals;
    const scope = { root: realPath(root), declared, ...reach };
    try {
      return await currentTrace.run(
        new WriteTrace(join(directory, step.trace ?? ''), scope),
        action,
      );
    } finally {
      const changes = changesOfStep(root, step, directory);
      for (const { path, touch, isShared, overwritten } of changes) {
        // A save after the step's last write is then noticed, and copied, like any later one.
        const seen = isShared ? { stamp: 'unseen', digest: undefined } : {};
        const { original } = this.touches.get(path) ?? touch;
        this.touches.set(path, { ...touch, original, ...seen });
        if (isShared) this.noteEdits(path, overwritten);
      }
      this.noteIfPossible(() => this.note());
    }
  }

  private noteEdits(path: string, copies: readonly string[]): void {
    this.editsOfOthers.set(path, [...(this.editsOfOthers.get(path) ?? []), ...copies]);
  }

  private noteOthersEdits(): void {
    for (const [path, touch] of this.touches) {
      const stamp = stampOf(this.at(path));
      if (stamp === touch.stamp) continue;
      const digest = digestOf(this.at(path));
      // An editor may save a file without changing it.
      if (digest === undefined || digest !== touch.digest) {
        // It is copied at once, since a later step may write over it.
        const version = this.originals.take(this.at(path));
        this.noteEdits(path, version.kind === 'file' ? [version.copy] : []);
      }
      this.touches.set(path, { ...touch, stamp, digest });
    }
  }

  /**
   * Runs an action that changes only these paths, through `writeFile` or a child process.
   * Any other change to them meanwhile is the user's.
   */
  async changeTraced<T>(paths: readonly string[], action: () => T | Promise<T>): Promise<T> {
    return this.watch(this.checkedPaths(paths), action);
  }

  /** Runs an action that changes only these paths, in any way. Keep it short: all changes meanwhile count as its own. */
  async change<T>(paths: readonly string[], action: () => T | Promise<T>): Promise<T> {
    return this.changeTraced(paths, async () => {
      const trace = currentTrace.getStore() as WriteTrace;
      const endings = trace.scope.declared.map((path) =>
        trace.beforeWrite(join(trace.scope.root, path)),
      );
      try {
        return await action();
      } finally {
        for (const end of endings) end();
      }
    });
  }

  /** Refuses a path whose folder leads out of the workspace. The lock file of a monorepo may be above it. */
  private checkedPaths(paths: readonly string[]): string[] {
    const { root } = this.workspace;
    return paths.map((path) => (path.startsWith('../') ? path : pathToDelete(root, path)));
  }

  /** The files that a package manager writes, with what they link to. */
  private beforeInstall(): string[] {
    const { root, packageManager } = this.workspace;
    this.modulesBefore ??= listModules(this.workspace);
    return [...packageFiles(packageManager), ...managerSettingsFiles(packageManager)].flatMap(
      (path) =>
        path.startsWith('../') || path === packageManager.archiveFolder
          ? path
          : [path, pathToWrite(root, path)],
    );
  }

  async changePackages<T>(action: () => Promise<T>): Promise<T> {
    const { archiveFolder: archives } = this.workspace.packageManager;
    return this.watch(this.beforeInstall(), action, { archives });
  }

  /** For foreign code, which may write anywhere in the workspace, ignored files included. */
  async changeAnything<T>(action: () => Promise<T>): Promise<T> {
    const { root, packageManager } = this.workspace;
    const skipped = (await this.repository.ignored()).filter((path) => isBulky(root, path));
    return this.watch(this.beforeInstall(), action, {
      skipped,
      archives: packageManager.archiveFolder,
    });
  }

  async edit(file: string, edit: Edit): Promise<void> {
    const path = pathToWrite(this.workspace.root, file);
    for (;;) {
      const stamp = stampOf(this.at(path));
      const bytes = editedBytes(this.at(path), edit, this.workspace.crlf);
      if (bytes === undefined) return;
      const isWritten = await this.changeTraced([path], () => {
        if (stampOf(this.at(path)) !== stamp) return false;
        writeFile(this.at(path), bytes);
        return true;
      });
      if (isWritten) return;
    }
  }

  async write(file: string, bytes: Buffer): Promise<void> {
    const path = pathToWrite(this.workspace.root, file);
    await this.changeTraced([path], () => writeFile(this.at(path), bytes));
  }

  /** Takes the folders with it that it leaves empty. */
  async delete(file: string): Promise<void> {
    const paths = withParents(pathToDelete(this.workspace.root, file));
    await this.change(paths, () => paths.toReversed().forEach((own) => clear(this.at(own))));
  }

  /** Schematics insert LF whatever the file has, and may drop its byte-order mark. */
  async keepFormats(): Promise<void> {
    for (const path of this.touched()) {
      const original = this.touches.get(path)?.original;
      if (original?.kind !== 'file' || stampOf(this.at(path)) === undefined) continue;
      if (!lstatSync(this.at(path)).isFile()) continue;
      const was = decodeText(readFileSync(original.copy));
      const now = decodeText(readFileSync(this.at(path)));
      const hasLost = (was.crlf && !now.crlf) || (was.bom && !now.bom);
      if (!hasLost || was.encoding !== 'utf8' || now.encoding !== 'utf8') continue;
      const text = was.crlf ? now.text.replaceAll('\r\n', '\n') : now.text;
      await this.write(path, encodeText(text, { ...was, crlf: was.crlf || now.crlf }));
    }
  }

  /** Commits these paths as they are now, and returns the commit. */
  commit(
    paths: string[],
    message: string,
    runner: Runner,
    checks: CommitChecks = {},
  ): Promise<string> {
    const host: CommitHost = {
      note: (intent) => {
        this.commitUnderWay = intent;
        this.note();
      },
      versionOf: (path) => this.originals.take(this.at(path)),
      replace: (path, version) =>
        this.change([path], () => {
          clear(this.at(path));
          putBack(this.at(path), version);
        }).then(() => {
          const { original } = this.touches.get(path) ?? {};
          // Of a file that no step had changed, the original is now the only copy.
          if (original?.kind === 'file' && this.usersFiles.has(path))
            this.noteEdits(path, [original.copy]);
        }),
      accept: (path) => {
        this.noteOthersEdits();
        this.editsOfOthers.delete(path);
      },
    };
    return new ExactCommit(this.repository, host, message, runner).make(paths, checks);
  }

  /** The files that are not as they were. */
  touched(): string[] {
    return [...this.touches]
      .filter(([path, { original, stamp }]) => {
        const isFolder = stamp === FOLDER || (stamp === undefined && original.kind === 'folder');
        return !isFolder && !isAsBefore(this.at(path), original);
      })
      .map(([path]) => path)
      .sort();
  }

  /** The text that a touched file had before. */
  textBefore(path: string): string | undefined {
    const original = this.touches.get(path)?.original;
    return original?.kind === 'file' ? readText(original.copy) : undefined;
  }

  /** The packages that are new in node_modules, as paths. */
  newModules(): string[] {
    const known = new Set(this.modulesBefore);
    return this.modulesBefore ? listModules(this.workspace).filter((path) => !known.has(path)) : [];
  }

  /** Touched files that held uncommitted work when we first changed them. */
  uncommittedBefore(): string[] {
    return this.touched().filter((path) => this.usersFiles.has(path));
  }

  /** Files of ours that somebody else has edited too, even if only back to what they were. */
  contested(): string[] {
    this.noteOthersEdits();
    return [...this.editsOfOthers.keys()].sort();
  }

  private digests(): Map<string, string | undefined> {
    return new Map(this.touched().map((path) => [path, this.touches.get(path)?.digest ?? 'none']));
  }

  /** Notes what a build is about to read. */
  markBuilt(): void {
    this.built = this.digests();
  }

  /** The files that we have changed since the last build, or all where there was none. */
  changedSinceBuild(): string[] {
    const now = this.digests();
    const paths = new Set([...now.keys(), ...this.built.keys()]);
    return [...paths].filter((path) => now.get(path) !== this.built.get(path));
  }

  /** Takes our changes out of the index, be they from a failed commit or from the user's `git add`. */
  async restoreIndex(): Promise<void> {
    const theirs = [...this.contested(), ...this.usersFiles];
    const ours = this.touched().filter((path) => !theirs.includes(path));
    await this.repository.unstage([...ours, ...(this.commitUnderWay?.paths ?? [])]);
    this.commitUnderWay = undefined;
  }

  /** Copies to `keepIn` each version of the user's that is no longer in its place. */
  saveEdits(keepIn: string): void {
    for (const [path, copies] of this.editsOfOthers) {
      const file = this.at(path);
      const inPlace = stampOf(file) !== undefined && lstatSync(file).isFile() ? [file] : [];
      for (const copy of copies) {
        const known = [...inPlace, ...(this.saved.get(path) ?? [])];
        if (known.some((other) => isSameContent(other, copy))) continue;
        const place = placeFor(keepIn, path);
        copyFileSync(copy, place);
        this.noteSaved(path, place);
      }
    }
  }

  private noteSaved(path: string, copy: string): void {
    this.saved.set(path, [...(this.saved.get(path) ?? []), copy]);
  }

  /** Puts the files back. What is undone is moved to `keepIn`, so no edit is ever lost. */
  restoreFiles(keepIn: string, mask: Mask = (text) => text): void {
    const { packageManager } = this.workspace;
    this.keepIn = keepIn;
    this.hasInstalled =
      this.touched().some((path) => packageFiles(packageManager).includes(path)) ||
      !isDeepStrictEqual(listModules(this.workspace), this.modulesBefore);
    const faults: string[] = [];
    try {
      // First, since it makes room on a full disk.
      if (this.modulesBefore) removeNewModules(this.workspace, this.modulesBefore);
    } catch (error) {
      faults.push(messageOf(error));
    }
    this.undo(keepIn, faults, (copy) => {
      const masked = editedBytes(copy, (text) => text && mask(text));
      if (!masked) return;
      // The file may have other hard links.
      removePath(copy);
      writeFile(copy, masked);
    });
  }

  private undo(keepIn: string, faults: string[], onOwnCopy: (copy: string) => void): void {
    const originals = new Map([...this.touches].map(([path, { original }]) => [path, original]));
    const failures = restorePaths(this.workspace.root, originals, keepIn, (path, copy) => {
      const { stamp, digest, isInferred } = this.touches.get(path) as Touch;
      const isEdited = stamp === undefined || digestOf(copy) !== digest;
      // What a person typed may be their only copy of it, so that stays as it is.
      if (isEdited || this.editsOfOthers.has(path)) this.noteSaved(path, copy);
      else if (!isInferred) onOwnCopy(copy);
    });
    this.saveEdits(keepIn);
    for (const path of originals.keys()) if (!failures.has(path)) this.touches.delete(path);
    this.editsOfOthers.clear();
    this.noteIfPossible(() => this.note());
    const all = [...[...failures].map(([path, cause]) => `${path}: ${cause}`), ...faults];
    if (all.length === 0) return;
    throw new IntegrateError(
      'restore-failed',
      `Everything else is restored, but not this:\n${all.slice(0, 8).join('\n')}`,
      'Close the program that holds it, such as an editor or ng serve, then run: fam-integrate recover',
    );
  }

  /** After `restoreFiles`: brings node_modules back to the lock file, and leaves that file as it is. */
  async restoreModules(runner: Runner): Promise<void> {
    if (!this.modulesBefore || this.keepIn === undefined) return;
    try {
      await this.changePackages(() => syncPackages(runner, this.workspace.packageManager));
    } catch (error) {
      // What kept the manager from changing anything keeps it from this too.
      if (this.hasInstalled) throw error;
    } finally {
      this.undo(this.keepIn, [], removePath);
    }
  }
}
