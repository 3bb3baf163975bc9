// A log of the writes that a step's processes make, which tells them from the user's saves.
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
export const NEVER_SCANNED: ReadonlySet<string> = new Set([
  'node_modules',
  '.git',
  '.angular',
  '.nx',
]);

/** What a step may change beyond the files that it declares. */
export interface Reach {
  /** With this, anything in the workspace but these. */
  skipped?: string[];
  /** A package manager's folder of archives. */
  archives?: string;
}

/** Paths are relative to `root`. */
export interface TraceScope extends Reach {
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

export function statsOf(path: string): Stats | undefined {
  try {
    return lstatSync(path);
  } catch {
    return undefined;
  }
}

/** The same for the same content and mode. `undefined` where nothing is there. */
export function digestOf(path: string, mode?: number): string | undefined {
  const stats = statsOf(path);
  if (!stats) return undefined;
  if (stats.isDirectory()) return FOLDER;
  try {
    if (stats.isSymbolicLink()) return `link:${readlinkSync(path)}`;
    const content = stats.isFile() ? retryWhileLocked(() => readFileSync(path)) : '';
    return `${mode ?? stats.mode}-${createHash('sha256').update(content).digest('hex')}`;
  } catch (error) {
    return codeOf(error) === 'ENOENT' ? undefined : `unreadable-${stats.mtimeMs}`;
  }
}

/** The trace of the step that the calling code belongs to. */
export const currentTrace: AsyncLocalStorage<WriteTrace> = new AsyncLocalStorage();

/** One JSON value a line: the scope, then the entries. Several processes append to it. */
export class WriteTrace {
  private runningChildren: number = 0;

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

  log(entry: TraceEntry): void {
    if (!existsSync(this.file)) {
      mkdirSync(dirname(this.file), { recursive: true });
      writeFileSync(this.file, JSON.stringify(this.scope));
    }
    appendFileSync(this.file, `\n${JSON.stringify(entry)}`);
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

  private begin(file: string, isNew: boolean = false): void {
    const path = relativePath(this.scope.root, file);
    const stats = isNew ? undefined : statsOf(file);
    const digest = stats && digestOf(file);
    const copy = stats?.isFile() ? digest : undefined;
    if (copy && !existsSync(join(dirname(this.file), copy))) {
      mkdirSync(dirname(this.file), { recursive: true });
      copyFileSync(file, join(dirname(this.file), copy), constants.COPYFILE_FICLONE);
    }
    this.log({ kind: 'begin', path, digest, copy, changedAt: stats?.ctimeMs });
  }

  private end(file: string): void {
    this.log({ kind: 'end', path: relativePath(this.scope.root, file), digest: digestOf(file) });
  }

  /** Call before a write to this real path, and call what it returns afterwards. */
  beforeWrite(file: string, withContents: boolean = false): () => void {
    const before = new Set(this.filesAt(file, withContents));
    for (const own of before) this.begin(own);
    return () =>
      ifPossible(() => {
        for (const own of new Set([...before, ...this.filesAt(file, withContents)])) {
          if (!before.has(own)) this.begin(own, true);
          this.end(own);
        }
      });
  }

  /** Call before a program starts, and call what it returns when it has ended. */
  beforeProgram(words: string[], cwd: string): () => void {
    const id = randomUUID();
    this.log({ kind: 'started', id, words, cwd, at: Date.now() });
    return () => ifPossible(() => this.log({ kind: 'ended', id, at: Date.now() }));
  }

  /** While no child runs, a step that declares its files is itself the one that writes them. */
  beforeChild(): () => void {
    const { root, declared, skipped } = this.scope;
    const files = skipped ? [] : declared.map((path) => join(root, path));
    if (this.runningChildren++ === 0) for (const file of files) this.end(file);
    return () => {
      if (--this.runningChildren === 0) ifPossible(() => files.forEach((own) => this.begin(own)));
    };
  }
}

/** Without its last entry, a write counts as unfinished, which is safe. */
function ifPossible(action: () => void): void {
  try {
    action();
  } catch {
    // The disk is full, or the run's folder is gone.
  }
}

/** Makes a child of the current step log its writes: the variables for it, and what to call at its end. */
export function traceChild(
  words: string[],
  cwd: string,
  env: Record<string, string | undefined> = {},
): { env: Record<string, string>; ended: () => void } {
  const trace = currentTrace.getStore();
  if (!trace) return { env: {}, ended: () => undefined };
  const endings = [trace.beforeChild(), trace.beforeProgram(words, cwd)];
  const preload = `--require ${JSON.stringify(workerPath('system/write-preload.cjs'))}`;
  const options = env.NODE_OPTIONS ?? process.env.NODE_OPTIONS ?? '';
  return {
    env: { [TRACE_VARIABLE]: trace.file, NODE_OPTIONS: `${options} ${preload}`.trim() },
    ended: () => endings.toReversed().forEach((end) => end()),
  };
}
