import { copyFileSync, lstatSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf } from '../system/errors.js';
import { codeOf, flush, removePath, retryWhileLocked } from '../system/files.js';
import { FOLDER, stampOf } from '../system/write-trace.js';
import { clear, isAsBefore, putBack, type Original } from './originals.js';

const MAX_TRIES = 5;

/** A name in `keepIn` for a version of a file. No earlier version is overwritten. */
export function placeFor(keepIn: string, path: string): string {
  let first = join(keepIn, path.replaceAll('../', ''));
  try {
    mkdirSync(dirname(first), { recursive: true });
  } catch (error) {
    if (codeOf(error) !== 'EEXIST' && codeOf(error) !== 'ENOTDIR') throw error;
    // An earlier copy of a file stands where this one's folder would.
    first = join(keepIn, path.replaceAll('/', '_'));
  }
  for (let count = 1; ; count++) {
    const place = count === 1 ? first : `${first}.${count}`;
    if (stampOf(place) === undefined) return place;
  }
}

export function isSameContent(a: string, b: string): boolean {
  return readFileSync(a).equals(readFileSync(b));
}

function isPlainFile(file: string): boolean {
  return stampOf(file) !== undefined && lstatSync(file).isFile();
}

/** A move takes along even a save of the last moment. Returns false where the file could only be copied. */
function moveAside(file: string, place: string): boolean {
  try {
    retryWhileLocked(() => renameSync(file, place));
    return true;
  } catch {
    // Git's folder is on another disk, or a program holds the file open.
    copyFileSync(file, place);
    flush(place);
    return false;
  }
}

/**
 * Puts each path back, and tells `onKept` where what it replaced now is. A path that cannot be restored
 * stops no other: those are returned, each with its cause.
 */
export function restorePaths(
  root: string,
  originals: ReadonlyMap<string, Original>,
  keepIn: string,
  onKept: (path: string, copy: string) => void,
): Map<string, string> {
  const failures = new Map<string, string>();
  const each = (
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
  const keep = (path: string, file: string): boolean => {
    const place = placeFor(keepIn, path);
    const isMoved = moveAside(file, place);
    onKept(path, place);
    return isMoved;
  };
  const takeAway = (path: string, file: string): void => {
    if (!isPlainFile(file)) clear(file);
    else if (!keep(path, file)) removePath(file);
  };
  const replace = (path: string, file: string, original: Original): void => {
    for (let tries = 1; ; tries++) {
      const isThere = isPlainFile(file) && !keep(path, file);
      try {
        return putBack(file, original, isThere);
      } catch (error) {
        // An editor has saved it again in between.
        if (codeOf(error) !== 'EEXIST' || tries === MAX_TRIES) throw error;
      }
    }
  };

  // Where a link has replaced a folder, the paths below it lead somewhere that is not ours.
  each(originals, (path, file, { kind }) => {
    if (kind === 'folder' && stampOf(file) !== FOLDER) takeAway(path, file);
  });
  const changed: [string, Original][] = [];
  each(originals, (path, file, original) => {
    if (!isAsBefore(file, original)) changed.push([path, original]);
  });
  changed.sort(([a], [b]) => (a < b ? -1 : 1));
  each(changed.toReversed(), (path, file, { kind }) => {
    if (kind !== 'file' || !isPlainFile(file)) takeAway(path, file);
  });
  each(changed, (path, file, original) => {
    if (original.kind !== 'absent') replace(path, file, original);
  });
  return failures;
}
