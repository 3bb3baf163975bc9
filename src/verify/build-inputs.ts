import { createHash } from 'node:crypto';
import { existsSync, lstatSync, readdirSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { isAmong, PLAYGROUND_NAME, RECORDS } from '../workspace/records.js';

// Past this, reading the times costs about as much as the build that it could save.
const MAX_FILES = 200_000;
const FILES_PER_TURN = 250;
const CACHES = new Set(['.git', '.angular', '.nx']);
const PACKAGE_CACHES = new Set(['.cache', '.vite', '.vite-temp']);

interface FileStamp {
  line: string;
  changedAt: number;
}

function isCache(folder: string, name: string): boolean {
  if (CACHES.has(name) || name.startsWith(PLAYGROUND_NAME)) return true;
  return PACKAGE_CACHES.has(name) && basename(folder) === 'node_modules';
}

function isInside(path: string, folder: string): boolean {
  return (path + sep).startsWith(folder + sep);
}

/** Node also resolves packages from the folders above the repository. */
function packageFoldersAbove(folder: string): string[] {
  const parent = dirname(folder);
  if (parent === folder) return [];
  return [join(parent, 'node_modules')].filter(existsSync).concat(packageFoldersAbove(parent));
}

/** A stamp for each file below `trees`. A link that leads elsewhere adds its target to `trees`. */
function* fileStamps(trees: string[], isRecord: (path: string) => boolean): Generator<FileStamp> {
  const pending = [...trees];
  for (let path = pending.pop(); path !== undefined; path = pending.pop()) {
    const stats = lstatSync(path);
    const { ino, size, mtimeMs, ctimeMs: changedAt } = stats;
    if (stats.isDirectory()) {
      for (const name of readdirSync(path))
        if (!isCache(path, name)) pending.push(path + sep + name);
    } else if (stats.isSymbolicLink()) {
      yield { line: `${path}\0${readlinkSync(path)}\n`, changedAt };
      const target = existsSync(path) ? realpathSync(path) : undefined;
      if (target === undefined || trees.some((tree) => isInside(target, tree))) continue;
      trees.push(target);
      pending.push(target);
    } else if (!isRecord(path)) {
      yield { line: `${path}\0${ino} ${size} ${mtimeMs} ${changedAt}\n`, changedAt };
    }
  }
}

/**
 * A hash that changes whenever a file that a build can read does: any file of the repository,
 * ignored ones and installed packages included, and what links lead to. Caches and our own records
 * are left out. It is undefined if there are too many files, if one cannot be read, or if one
 * changes during the call. So it may run beside a build, and still stand for what that reads.
 */
export async function fingerprintFiles(
  repositoryRoot: string,
  workspaceRoot: string,
): Promise<string | undefined> {
  const start = Date.now();
  const hash = createHash('sha256');
  let count = 0;
  try {
    const [top, root] = [realpathSync(repositoryRoot), realpathSync(workspaceRoot) + sep];
    const isRecord = (path: string): boolean =>
      path.startsWith(root) && isAmong(path.slice(root.length).replaceAll(sep, '/'), RECORDS);
    for (const { line, changedAt } of fileStamps([top, ...packageFoldersAbove(top)], isRecord)) {
      if (++count > MAX_FILES || changedAt > start + 1) return undefined;
      hash.update(line);
      if (count % FILES_PER_TURN === 0) await setImmediate();
    }
  } catch {
    return undefined;
  }
  return hash.digest('hex');
}
