// File operations that also work on Windows, where a scanner, an editor or a watcher locks files.
import {
  closeSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmdirSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

const LOCKED: readonly unknown[] = ['EBUSY', 'EPERM', 'EACCES'];
const RETRY_DELAYS_MS = [10, 20, 50, 100, 200, 400, 600, 800];

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Tries again for about two seconds while the file is locked. */
export function retryWhileLocked<T>(operation: () => T): T {
  for (const delay of RETRY_DELAYS_MS) {
    try {
      return operation();
    } catch (error) {
      if (!LOCKED.includes(codeOf(error))) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, delay);
    }
  }
  return operation();
}

/**
 * Deletes a file, a link or a folder with its contents. On Windows, `rmSync` of some releases of Node 23
 * and 24 does nothing, or crashes, where the path is not ASCII.
 */
export function removePath(path: string): void {
  try {
    if (!lstatSync(path).isDirectory()) return retryWhileLocked(() => unlinkSync(path));
    for (const name of readdirSync(path)) removePath(join(path, name));
    retryWhileLocked(() => rmdirSync(path));
  } catch (error) {
    if (codeOf(error) !== 'ENOENT' && codeOf(error) !== 'ENOTDIR') throw error;
  }
}

/** Deletes a folder only if it is there and empty. */
export function removeEmptyFolder(path: string): void {
  try {
    rmdirSync(path);
  } catch {
    // Whatever is in it is not ours to delete.
  }
}

/** Waits until a file's content, or a folder's list of names, is on the disk. */
export function flush(path: string): void {
  let descriptor: number | undefined;
  try {
    // Windows flushes only what is open for writing.
    descriptor = openSync(path, process.platform === 'win32' ? 'r+' : 'r');
    fsyncSync(descriptor);
  } catch (error) {
    // Windows cannot flush a folder, and some file systems cannot flush at all.
    if (codeOf(error) === 'ENOSPC' || codeOf(error) === 'EIO') throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Even after a power cut, the file has its old content or its new. */
export function replaceDurably(path: string, content: string): void {
  const draft = `${path}.new`;
  mkdirSync(dirname(path), { recursive: true });
  retryWhileLocked(() => writeFileSync(draft, content));
  flush(draft);
  retryWhileLocked(() => renameSync(draft, path));
  flush(dirname(path));
}
