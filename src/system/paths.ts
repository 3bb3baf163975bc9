import { existsSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { IntegrateError } from './errors.js';

const MAX_LINKS = 40;

/** A relative path with forward slashes, as git, Angular and our results spell it. */
export function relativePath(from: string, to: string): string {
  return relative(from, to).split(sep).join('/');
}

export function isInside(directory: string, path: string): boolean {
  const inner = relativePath(directory, path);
  return inner !== '..' && !inner.startsWith('../') && !isAbsolute(inner);
}

/** Also false if the path leads through a file, where Node 20 would throw. */
export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The directory and each one above it, nearest first. */
export function ancestors(directory: string): string[] {
  const start = resolve(directory);
  return dirname(start) === start ? [start] : [start, ...ancestors(dirname(start))];
}

function linkTarget(path: string): string | undefined {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}

/** Where a write to this path would land. A link counts even if its target does not exist yet. */
export function realPath(path: string, links: number = 0): string {
  if (existsSync(path)) return realpathSync.native(path);
  if (dirname(path) === path) return path;
  const folder = realPath(dirname(path), links);
  const resolved = join(folder, basename(path));
  const target = links < MAX_LINKS ? linkTarget(resolved) : undefined;
  return target === undefined ? resolved : realPath(resolve(folder, target), links + 1);
}

function requireInside(root: string, file: string, real: string): string {
  const path = relativePath(root, real);
  if (isInside(root, real) && !/(^|\/)\.git(\/|$)/i.test(path)) return path;
  throw new IntegrateError(
    'outside-workspace',
    `${file} leads out of the workspace or into .git, where no step may write.`,
    'If it or a folder above it is a link, replace that with the file or folder itself.',
  );
}

/** The check before every write into a workspace. Returns the real path, relative to `root`. */
export function pathToWrite(root: string, file: string): string {
  return requireInside(realPath(root), file, realPath(join(root, file)));
}

/** The same for a deletion, which removes a link and not its target. */
export function pathToDelete(root: string, file: string): string {
  const path = join(root, file);
  return requireInside(realPath(root), file, join(realPath(dirname(path)), basename(path)));
}

/** Where a command would be, in each folder of PATH. */
export function onPath(command: string): string[] {
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => folder !== '');
  return folders.map((folder) => join(folder, command));
}
