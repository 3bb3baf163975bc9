import { appendFileSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { IntegrateError } from '../system/errors.js';
import { removePath, replaceDurably } from '../system/files.js';
import { refuseNewer } from '../system/format-version.js';
import { isJsonObject } from '../system/json.js';
import { identifyChild, type ProcessId } from '../system/processes.js';
import { readText } from '../system/text-file.js';
import type { PackageManager } from '../workspace/package-manager.js';
import type { TransactionState } from './transaction.js';
import { ownFolder } from './run-folder.js';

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
  /** What the run writes for a moment and removes again. */
  scratch: string[];
  change?: OpenChange;
}

export interface Child extends ProcessId {
  isGroup: boolean;
}

/** What a run is doing, written before it does so. One that is still there tells of a killed run. */
export class Journal {
  readonly file: string;
  private readonly childrenFile: string;
  private entry: JournalEntry | undefined;
  private heartbeat: NodeJS.Timeout | undefined;

  constructor(gitDirectory: string) {
    this.file = join(ownFolder(gitDirectory), 'journal.json');
    this.childrenFile = join(ownFolder(gitDirectory), 'children.txt');
  }

  read(): JournalEntry | undefined {
    const text = readText(this.file);
    if (text === undefined) return undefined;
    let entry: unknown;
    try {
      entry = JSON.parse(text);
    } catch {
      // Refused below.
    }
    if (isJsonObject(entry)) refuseNewer(this.file, entry.formatVersion, FORMAT_VERSION);
    if (isJsonObject(entry) && typeof entry.root === 'string')
      return entry as unknown as JournalEntry;
    throw new IntegrateError(
      'invalid-journal',
      `The journal of an earlier run cannot be read: ${this.file}`,
      'See git status for what that run left, put it in order, and delete the journal.',
    );
  }

  /** The last moment at which its run is known to have lived. */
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

  note(change: OpenChange | undefined): void {
    if (this.entry) this.save({ ...this.entry, change });
  }

  readonly noteChild = (pid: number, isGroup: boolean): void => {
    const { started } = this.entry ? identifyChild(pid) : {};
    try {
      if (started) appendFileSync(this.childrenFile, `${pid} ${started} ${isGroup}\n`);
    } catch {
      // A full disk must not stop the rollback that this child is for.
    }
  };

  /** It stays where a change is still open, for `recover`. */
  close(): void {
    clearInterval(this.heartbeat);
    if (this.entry && !this.entry.change) this.discard();
    this.entry = this.heartbeat = undefined;
  }

  discard(): void {
    for (const file of [this.file, this.childrenFile]) removePath(file);
  }

  private save(entry: JournalEntry): void {
    // First, so that a change which is closed while the disk is full counts as closed.
    if (!entry.change) this.entry = entry;
    replaceDurably(this.file, JSON.stringify(entry));
    this.entry = entry;
  }

  private beat(): void {
    try {
      utimesSync(this.file, new Date(), new Date());
    } catch {
      // The folder was deleted under us; the next write says so.
    }
  }
}
