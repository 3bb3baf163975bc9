// A log of the writes that a step's processes make, so that they can be told from the user's saves.
import { AsyncLocalStorage } from 'node:async_hooks';
import { createHash, randomUUID } from 'node:crypto';
import {
  appendFileSync,
  constants,
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf, retryWhileLocked } from './files.js';
import { workerPath } from './own-package.js';
import { isInside, relativePath } from './paths.js';

export const TRACE_VARIABLE = 'FAM_INTEGRATE_TRACE';
export const FOLDER = 'folder';
const MAX_COPY_TRIES = 5;
export const NEVER_SCANNED: ReadonlySet<string> = new Set([
  'node_modules',
  '.git',
  '.angular',
  '.nx',
]);

/** What a step may change beyond the files that it declares. */
export interface WriteScope {
  /** If set, the step may write anywhere in the workspace except to these paths. */
  skipped?: string[];
  /** A package manager's folder of archives. */
  archives?: string;
}

/** Paths are relative to `root`. */
export interface TraceScope extends WriteScope {
  root: string;
  declared: string[];
}

export type TraceEntry =
  /** `copy` names a file beside the log, with what is about to be overwritten. */
  | { kind: 'begin'; path: string; digest?: string; copy?: string; changedAt?: number }
  | { kind: 'end'; path: string; digest?: string }
  /** A Node process that logs its writes. */
  | { kind: 'node'; script: string }
  | { kind: 'started'; id: string; words: string[]; cwd: string; at: number }
  | { kind: 'ended'; id: string; at: number };

export type Content = string | Uint8Array;

export function statsOf(path: string): Stats | undefined {
  try {
    return lstatSync(path);
  } catch {
    return undefined;
  }
}

/** A value that changes whenever the file does. Undefined if nothing is there. */
export function stampOf(path: string): string | undefined {
  let stats;
  try {
    stats = lstatSync(path, { bigint: true });
  } catch {
    return undefined;
  }
  if (stats.isDirectory()) return FOLDER;
  return [stats.size, stats.mtimeNs, stats.ctimeNs, stats.ino].join();
}

function contentDigest(content: Content, mode: number): string {
  return `${mode}-${createHash('sha256').update(content).digest('hex')}`;
}

/** The same for the same content and mode. Undefined if nothing is there. */
export function digestOf(path: string, mode?: number): string | undefined {
  const stats = statsOf(path);
  if (!stats) return undefined;
  if (stats.isDirectory()) return FOLDER;
  try {
    if (stats.isSymbolicLink()) return `link:${readlinkSync(path)}`;
    const content = stats.isFile() ? retryWhileLocked(() => readFileSync(path)) : '';
    return contentDigest(content, mode ?? stats.mode);
  } catch (error) {
    return codeOf(error) === 'ENOENT' ? undefined : `unreadable-${stats.mtimeMs}`;
  }
}

/** The trace of the step that the calling code belongs to. */
export const currentTrace: AsyncLocalStorage<WriteTrace> = new AsyncLocalStorage();

/** One JSON value a line: the scope, then the entries. Several processes append to it. */
export class WriteTrace {
  constructor(
    readonly file: string,
    readonly scope: TraceScope,
  ) {}

  static open(file: string): WriteTrace {
    const [scope = ''] = readFileSync(file, 'utf8').split('\n', 1);
    return new WriteTrace(file, JSON.parse(scope) as TraceScope);
  }

  static entriesIn(file: string): TraceEntry[] {
    const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(1) : [];
    return lines.flatMap((line) => {
      try {
        return [JSON.parse(line) as TraceEntry];
      } catch {
        // A kill or a full disk cut it short.
        return [];
      }
    });
  }

  /** Creates the log where it is missing, so that another process can open it. Returns its path. */
  create(): string {
    if (!existsSync(this.file)) {
      mkdirSync(dirname(this.file), { recursive: true });
      writeFileSync(this.file, JSON.stringify(this.scope));
    }
    return this.file;
  }

  log(entry: TraceEntry): void {
    appendFileSync(this.create(), `\n${JSON.stringify(entry)}`);
  }

  covers(file: string): boolean {
    const { root, declared, skipped, archives } = this.scope;
    const path = relativePath(root, file);
    if (declared.includes(path) || (skipped && archives && path.startsWith(`${archives}/`)))
      return true;
    if (!skipped || path === '' || !isInside(root, file)) return false;
    return (
      !path.split('/').some((name) => NEVER_SCANNED.has(name)) &&
      !skipped.some((folder) => `${path}/`.startsWith(`${folder}/`))
    );
  }

  private filesAt(file: string, withContents: boolean): string[] {
    if (!this.covers(file)) return [];
    const names = withContents && statsOf(file)?.isDirectory() ? readdirSync(file) : [];
    return [file, ...names.flatMap((name) => this.filesAt(join(file, name), true))];
  }

  /** Logs the file's content and keeps a copy. It repeats that if the user saves meanwhile. */
  private begin(file: string, path: string): void {
    for (let tries = 1; ; tries++) {
      const [stamp, stats, digest] = [stampOf(file), statsOf(file), digestOf(file)];
      const copy = stats?.isFile() ? digest : undefined;
      const copyPath = copy && join(dirname(this.create()), copy);
      if (copyPath && !existsSync(copyPath))
        copyFileSync(file, copyPath, constants.COPYFILE_FICLONE);
      this.log({ kind: 'begin', path, digest, copy, changedAt: stats?.ctimeMs });
      if (stampOf(file) === stamp || tries === MAX_COPY_TRIES) return;
      this.log({ kind: 'end', path, digest });
    }
  }

  /**
   * Call this before a write to a real path, and call what it returns afterwards. Give that the content
   * where it is known, so that a save right after the write is not taken for a part of it.
   */
  beforeWrite(file: string, isRecursive: boolean = false): (content?: Content) => void {
    const pathOf = (target: string): string => relativePath(this.scope.root, target);
    const before = new Set(this.filesAt(file, isRecursive));
    for (const target of before) this.begin(target, pathOf(target));
    return (content) =>
      ignoringErrors(() => {
        for (const target of new Set([...before, ...this.filesAt(file, isRecursive)])) {
          const [path, mode] = [pathOf(target), statsOf(target)?.mode];
          const isKnown = content !== undefined && mode !== undefined;
          const digest = isKnown ? contentDigest(content, mode) : digestOf(target);
          if (!before.has(target)) this.log({ kind: 'begin', path });
          this.log({ kind: 'end', path, digest });
        }
      });
  }

  /** Call before a program starts, and call what it returns when it has ended. */
  beforeProgram(words: string[], cwd: string): () => void {
    const id = randomUUID();
    this.log({ kind: 'started', id, words, cwd, at: Date.now() });
    return () => ignoringErrors(() => this.log({ kind: 'ended', id, at: Date.now() }));
  }
}

/** Without its last entry, a write counts as unfinished, which is safe. */
function ignoringErrors(action: () => void): void {
  try {
    action();
  } catch {
    // The disk is full, or the run's folder is gone.
  }
}

/** Makes a child of the current step log its writes. Returns its environment variables, and a function to call when it ends. */
export function traceChild(
  words: string[],
  cwd: string,
  env: Record<string, string | undefined> = {},
): { env: Record<string, string>; ended: () => void } {
  const trace = currentTrace.getStore();
  if (!trace) return { env: {}, ended: () => undefined };
  const preload = `--require ${JSON.stringify(workerPath('system/write-preload.cjs'))}`;
  const options = env.NODE_OPTIONS ?? process.env.NODE_OPTIONS ?? '';
  return {
    env: { [TRACE_VARIABLE]: trace.file, NODE_OPTIONS: `${options} ${preload}`.trim() },
    ended: trace.beforeProgram(words, cwd),
  };
}
