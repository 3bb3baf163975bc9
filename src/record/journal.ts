import { appendFileSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { IntegrateError } from '../system/errors.js';
import { removePath, replaceDurably } from '../system/files.js';
import { refuseNewer } from '../system/format-version.js';
import { isJsonObject } from '../system/json.js';
import { identifyChild, type ProcessId } from '../system/processes.js';
import { readText } from '../system/text-file.js';
import type { PackageManager } from '../workspace/package-manager.js';
import type { TransactionState } from './change-set.js';
import { stateFolder } from './run-folder.js';

const FORMAT_VERSION = 1;
const HEARTBEAT_MS = 100;

/** A library that is neither committed nor rolled back. */
export interface OpenChange extends TransactionState {
  library: string;
  /** The last good commit. */
  head: string;
}

export interface JournalEntry {
  formatVersion: number;
  /** The workspace, relative to git's folder. */
  root: string;
  /** The name of the run's folder. */
  run: string;
  packageManager: PackageManager;
  /** Temporary paths that the run writes into the workspace. */
  scratch: string[];
  change?: OpenChange;
}

export interface Child extends ProcessId {
  isGroup: boolean;
}

/** Records each change before a run makes it. A journal that outlives its run means that the run was killed. */
export class Journal {
  readonly file: string;
  private readonly childrenFile: string;
  private entry: JournalEntry | undefined;
  private heartbeat: NodeJS.Timeout | undefined;

  constructor(gitDirectory: string) {
    this.file = join(stateFolder(gitDirectory), 'journal.json');
    this.childrenFile = join(stateFolder(gitDirectory), 'children.txt');
  }

  read(): JournalEntry | undefined {
    const text = readText(this.file);
    if (text === undefined) return undefined;
    let entry: unknown;
    try {
      entry = JSON.parse(text);
    } catch {
      // The error is thrown below.
    }
    if (isJsonObject(entry)) refuseNewer(this.file, entry.formatVersion, FORMAT_VERSION);
    if (isJsonObject(entry) && typeof entry.root === 'string')
      return entry as unknown as JournalEntry;
    throw new IntegrateError(
      'invalid-journal',
      `The journal of an earlier run cannot be read: ${this.file}`,
      'See git status for what that run left, clean that up, and delete the journal.',
    );
  }

  /** The last moment at which its run is known to have been alive. */
  lastHeartbeat(): number {
    return statSync(this.file).mtimeMs;
  }

  children(): Child[] {
    const lines = (readText(this.childrenFile) ?? '').matchAll(/^(\d+) (\S+) (true|false)$/gm);
    return [...lines].map(([, pid, started, isGroup]) => ({
      pid: Number(pid),
      started,
      isGroup: isGroup === 'true',
    }));
  }

  open(entry: Omit<JournalEntry, 'formatVersion'>): void {
    this.save({ ...entry, formatVersion: FORMAT_VERSION });
    this.heartbeat ??= setInterval(() => this.beat(), HEARTBEAT_MS).unref();
  }

  update(change: OpenChange | undefined): void {
    if (this.entry) this.save({ ...this.entry, change });
  }

  readonly recordChild = (pid: number, isGroup: boolean): void => {
    const { started } = this.entry ? identifyChild(pid) : {};
    try {
      if (started) appendFileSync(this.childrenFile, `${pid} ${started} ${isGroup}\n`);
    } catch {
      // A full disk must not stop the rollback that this child is for.
    }
  };

  /** Keeps the file for `recover` if a change is still open. */
  close(): void {
    clearInterval(this.heartbeat);
    if (this.entry && !this.entry.change) this.discard();
    this.entry = this.heartbeat = undefined;
  }

  discard(): void {
    for (const file of [this.file, this.childrenFile]) removePath(file);
  }

  private save(entry: JournalEntry): void {
    // This is set first, so that a change counts as closed even if the disk is full.
    if (!entry.change) this.entry = entry;
    replaceDurably(this.file, JSON.stringify(entry));
    this.entry = entry;
  }

  private beat(): void {
    try {
      utimesSync(this.file, new Date(), new Date());
    } catch {
      // The folder was deleted. The next write reports that.
    }
  }
}
