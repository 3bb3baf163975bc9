import { randomUUID } from 'node:crypto';
import {
  chmodSync,
  constants,
  copyFileSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  rmdirSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { FOLDER, stampOf } from './scan.js';

/** What stood at a path before a change. */
export type Original =
  | { kind: 'absent' }
  | { kind: 'folder' }
  | { kind: 'link'; target: string }
  | { kind: 'file'; copy: string; mode: number };

export const ABSENT: Original = { kind: 'absent' };

/** Byte-exact copies, kept for the length of a run. An unchanged file is copied once. */
export class Originals {
  private readonly taken = new Map<string, { stamp: string; original: Original }>();

  constructor(readonly directory: string) {}

  take(path: string): Original {
    const stamp = stampOf(path);
    if (stamp === undefined) return ABSENT;
    if (stamp === FOLDER) return { kind: 'folder' };
    const earlier = this.taken.get(path);
    if (earlier?.stamp === stamp) return earlier.original;

    const stats = lstatSync(path);
    const original: Original = stats.isSymbolicLink()
      ? { kind: 'link', target: readlinkSync(path) }
      : { kind: 'file', copy: this.copy(path), mode: stats.mode };
    this.taken.set(path, { stamp, original });
    return original;
  }

  private copy(path: string): string {
    const copy = join(this.directory, randomUUID());
    mkdirSync(this.directory, { recursive: true });
    copyFileSync(path, copy, constants.COPYFILE_FICLONE);
    return copy;
  }

  discard(): void {
    rmSync(this.directory, { recursive: true, force: true });
  }
}

export function isAsBefore(path: string, original: Original): boolean {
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
      return (
        stats.isFile() &&
        stats.mode === original.mode &&
        readFileSync(path).equals(readFileSync(original.copy))
      );
  }
}

/** Clears a path. A folder that still holds something is the user's by now, and stays. */
export function clear(path: string): void {
  const stamp = stampOf(path);
  if (stamp === undefined) return;
  if (stamp !== FOLDER) return rmSync(path, { force: true });
  try {
    rmdirSync(path);
  } catch {
    // Not empty.
  }
}

export function putBack(path: string, original: Original): void {
  if (original.kind === 'absent') return;
  mkdirSync(original.kind === 'folder' ? path : dirname(path), { recursive: true });
  if (original.kind === 'link') symlinkSync(original.target, path);
  if (original.kind === 'file') {
    copyFileSync(original.copy, path);
    chmodSync(path, original.mode);
  }
}
