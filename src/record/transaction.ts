import { copyFileSync, lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { IntegrateError } from '../system/errors.js';
import { isInside, realPath, relativePath } from '../system/paths.js';
import type { Runner } from '../system/runner.js';
import { decodeText, editTextFile, encodeText, readText, type Edit } from '../system/text-file.js';
import { installPaths, packageFiles, syncPackages } from '../workspace/package-manager.js';
import type { Workspace } from '../workspace/workspace.js';
import { listModules, removeNewModules } from './modules.js';
import { ABSENT, clear, isAsBefore, putBack, type Original, type Originals } from './originals.js';
import type { Repository } from './repository.js';
import { FOLDER, isBulky, scan, stampOf } from './scan.js';

export interface Touch {
  original: Original;
  /** As our last change left it. Any other stamp is somebody else's edit. */
  stamp: string | undefined;
}

/** All that it takes to undo a transaction in another process. */
export interface TransactionState {
  touches: [string, Touch][];
  modulesBefore?: string[];
  /** The step under way, and what it may change. With `skipped`, that is anything but those. */
  step?: { before: [string, Touch][]; skipped?: string[] };
  commit?: { paths: string[]; subject: string };
}

function withParents(path: string): string[] {
  const parent = posix.dirname(path);
  return parent === '.' || parent.endsWith('..') ? [path] : [...withParents(parent), path];
}

/** One library's changes. Only what changes inside one of its calls is ours to commit or undo. */
export class Transaction {
  private readonly touches = new Map<string, Touch>();
  private readonly editedByOthers = new Set<string>();
  private readonly usersFiles = new Set<string>();
  private modulesBefore: string[] | undefined;
  private hasInstalled: boolean = true;
  private commitUnderWay: TransactionState['commit'];

  constructor(
    private readonly workspace: Pick<Workspace, 'root' | 'crlf' | 'packageManager'>,
    private readonly repository: Repository,
    private readonly originals: Originals,
    private readonly journal: (state: TransactionState | undefined) => void = () => undefined,
  ) {}

  resume({ touches, modulesBefore }: TransactionState): void {
    for (const [path, touch] of touches) this.touches.set(path, touch);
    this.modulesBefore = modulesBefore;
    this.note();
  }

  private note(step?: TransactionState['step']): void {
    const { modulesBefore, commitUnderWay: commit } = this;
    this.journal({ touches: [...this.touches], modulesBefore, step, commit });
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

  private async watch<T>(
    list: () => string[],
    action: () => T | Promise<T>,
    skipped?: string[],
  ): Promise<T> {
    this.noteOthersEdits();
    const paths = list();
    const untouched = paths.filter((path) => !this.touches.has(path));
    const uncommitted = new Set(await this.repository.changedAmong(untouched));
    const before = new Map<string, Touch>();
    for (const path of paths) {
      const original = this.touches.get(path)?.original ?? this.originals.take(this.at(path));
      before.set(path, { original, stamp: stampOf(this.at(path)) });
    }
    this.note({ before: [...before], skipped });
    try {
      return await action();
    } finally {
      for (const path of new Set([...before.keys(), ...list()])) {
        const stamp = stampOf(this.at(path));
        if (stamp === before.get(path)?.stamp) continue;
        const { original = ABSENT } = this.touches.get(path) ?? before.get(path) ?? {};
        this.touches.set(path, { original, stamp });
        if (uncommitted.has(path)) this.usersFiles.add(path);
      }
      this.noteIfPossible(() => this.note());
    }
  }

  private noteOthersEdits(): void {
    for (const [path, { stamp }] of this.touches) {
      if (stampOf(this.at(path)) !== stamp) this.editedByOthers.add(path);
    }
  }

  change<T>(paths: readonly string[], action: () => T | Promise<T>): Promise<T> {
    return this.watch(() => [...new Set(paths.flatMap(withParents))], action);
  }

  changePackages<T>(action: () => Promise<T>): Promise<T> {
    this.modulesBefore ??= listModules(this.workspace);
    return this.watch(
      () => [...new Set(installPaths(this.workspace).flatMap(withParents))],
      action,
    );
  }

  /** For foreign code, which may write anywhere in the workspace, ignored files included. */
  async changeAnything<T>(action: () => Promise<T>): Promise<T> {
    const { root } = this.workspace;
    const skipped = new Set(
      (await this.repository.ignored()).filter((path) => isBulky(root, path)),
    );
    this.modulesBefore ??= listModules(this.workspace);
    return this.watch(() => [...scan(root, skipped), ...installPaths(this.workspace)], action, [
      ...skipped,
    ]);
  }

  /** Commits these paths, and returns the commit. A hook may rewrite them, so that is a change too. */
  commit(paths: string[], message: string, runner: Runner): Promise<string> {
    this.commitUnderWay = { paths, subject: message.split('\n')[0] as string };
    return this.change(paths, () => this.repository.commit(paths, message, runner));
  }

  /** For a commit that failed where git could not even tidy up, as on a full disk. */
  restoreIndex(): Promise<void> {
    return this.repository.unstage(this.commitUnderWay?.paths ?? []);
  }

  private pathToWrite(file: string): string {
    const { root } = this.workspace;
    const target = realPath(this.at(file));
    const path = relativePath(root, target);
    if (!isInside(root, target) || /(^|\/)\.git(\/|$)/i.test(path)) {
      throw new IntegrateError(
        'outside-workspace',
        `${file} leads out of the workspace or into .git, where no step may write.`,
        'If it is a link, replace it with the file itself.',
      );
    }
    return path;
  }

  async edit(file: string, edit: Edit): Promise<void> {
    const path = this.pathToWrite(file);
    await this.change([path], () => editTextFile(this.at(path), edit, this.workspace.crlf));
  }

  async write(file: string, bytes: Buffer): Promise<void> {
    const path = this.pathToWrite(file);
    await this.change([path], () => {
      mkdirSync(dirname(this.at(path)), { recursive: true });
      writeFileSync(this.at(path), bytes);
    });
  }

  /** Takes the folders with it that it leaves empty. */
  async delete(file: string): Promise<void> {
    const path = this.pathToWrite(file);
    await this.change([path], () =>
      withParents(path)
        .toReversed()
        .forEach((own) => clear(this.at(own))),
    );
  }

  /** Schematics insert LF whatever the file has, and may drop its byte-order mark. */
  async keepFormats(): Promise<void> {
    for (const path of this.touched()) {
      const original = this.touches.get(path)?.original;
      if (original?.kind !== 'file' || stampOf(this.at(path)) === undefined) continue;
      const was = decodeText(readFileSync(original.copy));
      const now = decodeText(readFileSync(this.at(path)));
      const hasLost = (was.crlf && !now.crlf) || (was.bom && !now.bom);
      if (!hasLost || was.encoding !== 'utf8' || now.encoding !== 'utf8') continue;
      const text = was.crlf ? now.text.replaceAll('\r\n', '\n') : now.text;
      const mended = encodeText(text, { ...was, crlf: was.crlf || now.crlf });
      await this.change([path], () => writeFileSync(this.at(path), mended));
    }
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

  /** Touched files that somebody else edited too, between our changes. */
  contested(): string[] {
    this.noteOthersEdits();
    return [...this.editedByOthers].sort();
  }

  /** Puts the files back. What is undone is first copied to `keepIn`, so no edit is ever lost. */
  restoreFiles(keepIn: string, mask: (text: string) => string = (text) => text): void {
    const contested = this.contested();
    const { packageManager } = this.workspace;
    this.hasInstalled =
      this.touched().some((path) => packageFiles(packageManager).includes(path)) ||
      !isDeepStrictEqual(listModules(this.workspace), this.modulesBefore);
    // First, since it makes room on a full disk.
    if (this.modulesBefore) removeNewModules(this.workspace, this.modulesBefore);
    for (const path of this.touched()) {
      if (stampOf(this.at(path)) === undefined || !lstatSync(this.at(path)).isFile()) continue;
      const copy = join(keepIn, path.replaceAll('../', ''));
      mkdirSync(dirname(copy), { recursive: true });
      copyFileSync(this.at(path), copy);
      // What a person typed may be their only copy of it.
      if (!contested.includes(path)) editTextFile(copy, (text) => text && mask(text));
    }
    this.undo();
    this.commitUnderWay = undefined;
    this.noteIfPossible(() => this.note());
  }

  private undo(): void {
    // Where a link has replaced a folder, the paths below it lead somewhere that is not ours.
    for (const [path, { original }] of this.touches) {
      if (original.kind === 'folder' && stampOf(this.at(path)) !== FOLDER) clear(this.at(path));
    }
    const changed = [...this.touches]
      .filter(([path, { original }]) => !isAsBefore(this.at(path), original))
      .sort(([a], [b]) => (a < b ? -1 : 1));
    for (const [path] of changed.toReversed()) clear(this.at(path));
    for (const [path, { original }] of changed) putBack(this.at(path), original);
    this.touches.clear();
  }

  /** Brings node_modules back to the restored lock file, and leaves that file as it is. */
  async restoreModules(runner: Runner): Promise<void> {
    if (!this.modulesBefore) return;
    try {
      await this.changePackages(() => syncPackages(runner, this.workspace.packageManager));
    } catch (error) {
      // What kept the manager from changing anything keeps it from this too.
      if (this.hasInstalled) throw error;
    } finally {
      this.undo();
    }
  }
}
