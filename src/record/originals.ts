import { randomUUID } from 'node:crypto';
import {
  chmodSync,
  constants,
  copyFileSync,
  lstatSync,
  mkdirSync,
  readlinkSync,
  symlinkSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf, flush, removeEmptyFolder, removePath, retryWhileLocked } from '../system/files.js';
import { digestOf, FOLDER, stampOf } from '../system/write-trace.js';

/** What was at a path before a change. */
export type Original =
  | { kind: 'absent' }
  | { kind: 'folder' }
  | { kind: 'link'; target: string }
  | { kind: 'file'; copy: string; mode: number; size?: number };

export const ABSENT: Original = { kind: 'absent' };

/** Byte-exact copies, kept for the length of a run. An unchanged file is copied once. */
export class Originals {
  private readonly taken = new Map<string, { stamp: string; original: Original }>();
  private readonly flushed = new Set<string>();

  constructor(readonly directory: string) {}

  take(path: string): Original {
    const stamp = stampOf(path);
    if (stamp === undefined) return ABSENT;
    if (stamp === FOLDER) return { kind: 'folder' };
    const earlier = this.taken.get(path);
    if (earlier?.stamp === stamp) return earlier.original;

    try {
      const original = this.copy(path);
      this.taken.set(path, { stamp, original });
      return original;
    } catch (error) {
      // An editor's temporary file may be gone by now.
      if (codeOf(error) === 'ENOENT' && stampOf(path) === undefined) return ABSENT;
      throw error;
    }
  }

  private copy(path: string): Original {
    const stats = lstatSync(path);
    if (stats.isSymbolicLink()) return { kind: 'link', target: readlinkSync(path) };
    const copy = join(this.directory, randomUUID());
    mkdirSync(this.directory, { recursive: true });
    retryWhileLocked(() => copyFileSync(path, copy, constants.COPYFILE_FICLONE));
    return { kind: 'file', copy, mode: stats.mode, size: lstatSync(copy).size };
  }

  /** A journal must not name a copy that a power cut could still lose. */
  flush(copies: readonly string[]): void {
    const fresh = copies.filter((copy) => !this.flushed.has(copy));
    for (const copy of fresh) {
      flush(copy);
      this.flushed.add(copy);
    }
    if (fresh.length > 0) flush(this.directory);
  }

  discard(): void {
    removePath(this.directory);
  }
}

export function digestOfOriginal(original: Original): string | undefined {
  switch (original.kind) {
    case 'absent':
      return undefined;
    case 'folder':
      return FOLDER;
    case 'link':
      return `link:${original.target}`;
    case 'file':
      return digestOf(original.copy, original.mode);
  }
}

export function matchesOriginal(path: string, original: Original): boolean {
  if (stampOf(path) === undefined) return original.kind === 'absent';
  const stats = lstatSync(path);
  switch (original.kind) {
    case 'absent':
      return false;
    case 'folder':
      return stats.isDirectory();
    case 'link':
      return stats.isSymbolicLink() && readlinkSync(path) === original.target;
    case 'file':
      return digestOf(path) === digestOfOriginal(original);
  }
}

/** Deletes a file, a link or an empty folder. What a folder still holds is the user's, so it stays. */
export function removeEntry(path: string): void {
  const stamp = stampOf(path);
  if (stamp === undefined) return;
  if (stamp !== FOLDER) return removePath(path);
  removeEmptyFolder(path);
}

/** Fails with EEXIST if a file is there, unless `overwrite` is set. */
export function restoreOriginal(
  path: string,
  original: Original,
  overwrite: boolean = false,
): void {
  if (original.kind === 'absent') return;
  mkdirSync(original.kind === 'folder' ? path : dirname(path), { recursive: true });
  if (original.kind === 'link') symlinkSync(original.target, path);
  if (original.kind === 'file') {
    const mode = overwrite ? 0 : constants.COPYFILE_EXCL;
    retryWhileLocked(() => copyFileSync(original.copy, path, mode));
    chmodSync(path, original.mode);
    // The journal and the copy are deleted next, so this must be on the disk first.
    flush(path);
  }
}
