import { copyFileSync, lstatSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf } from '../system/errors.js';
import { codeOf, flush, removePath, retryWhileLocked } from '../system/files.js';
import { FOLDER, stampOf } from '../system/write-trace.js';
import { removeEntry, matchesOriginal, restoreOriginal, type Original } from './originals.js';

const MAX_TRIES = 5;

/** An unused path in `backupFolder` for a version of a file. */
export function backupPath(backupFolder: string, path: string): string {
  let first = join(backupFolder, path.replaceAll('../', ''));
  try {
    mkdirSync(dirname(first), { recursive: true });
  } catch (error) {
    if (codeOf(error) !== 'EEXIST' && codeOf(error) !== 'ENOTDIR') throw error;
    // An earlier backup is a file with the name of this one's folder.
    first = join(backupFolder, path.replaceAll('/', '_'));
  }
  for (let count = 1; ; count++) {
    const backup = count === 1 ? first : `${first}.${count}`;
    if (stampOf(backup) === undefined) return backup;
  }
}

export function isSameContent(a: string, b: string): boolean {
  return readFileSync(a).equals(readFileSync(b));
}

export function isPlainFile(file: string): boolean {
  return stampOf(file) !== undefined && lstatSync(file).isFile();
}

/** A rename keeps even a save made at the last moment. Returns false if the file could only be copied. */
function moveAside(file: string, backup: string): boolean {
  try {
    retryWhileLocked(() => renameSync(file, backup));
    return true;
  } catch {
    // Git's folder is on another disk, or a program holds the file open.
    copyFileSync(file, backup);
    flush(backup);
    return false;
  }
}

/**
 * Restores each path, and passes the backup of what it replaced to `onBackup`. A failure does not stop the
 * other paths. Returns the paths that failed, each with its cause.
 */
export function restorePaths(
  root: string,
  originals: ReadonlyMap<string, Original>,
  backupFolder: string,
  onBackup: (path: string, copy: string) => void,
): Map<string, string> {
  const failures = new Map<string, string>();
  const tryEach = (
    paths: Iterable<[string, Original]>,
    action: (path: string, file: string, original: Original) => void,
  ): void => {
    for (const [path, original] of paths) {
      const blocked = [...failures.keys()].find((other) => path.startsWith(`${other}/`));
      try {
        if (blocked) failures.set(path, `${blocked} is in the way`);
        else if (!failures.has(path)) action(path, join(root, path), original);
      } catch (error) {
        failures.set(path, messageOf(error));
      }
    }
  };
  const backUp = (path: string, file: string): boolean => {
    const backup = backupPath(backupFolder, path);
    const isMoved = moveAside(file, backup);
    onBackup(path, backup);
    return isMoved;
  };
  const remove = (path: string, file: string): void => {
    if (!isPlainFile(file)) removeEntry(file);
    else if (!backUp(path, file)) removePath(file);
  };
  const replace = (path: string, file: string, original: Original): void => {
    for (let tries = 1; ; tries++) {
      const isThere = isPlainFile(file) && !backUp(path, file);
      try {
        return restoreOriginal(file, original, isThere);
      } catch (error) {
        // An editor has saved it again in between.
        if (codeOf(error) !== 'EEXIST' || tries === MAX_TRIES) throw error;
      }
    }
  };

  // A link that has replaced a folder goes first, because the paths below it may lead out of the workspace.
  tryEach(originals, (path, file, { kind }) => {
    if (kind === 'folder' && stampOf(file) !== FOLDER) remove(path, file);
  });
  const changed: [string, Original][] = [];
  tryEach(originals, (path, file, original) => {
    if (!matchesOriginal(file, original)) changed.push([path, original]);
  });
  changed.sort(([a], [b]) => (a < b ? -1 : 1));
  tryEach(changed.toReversed(), (path, file, { kind }) => {
    if (kind !== 'file' || !isPlainFile(file)) remove(path, file);
  });
  tryEach(changed, (path, file, original) => {
    if (original.kind !== 'absent') replace(path, file, original);
  });
  return failures;
}
