import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

/** A relative path with forward slashes, as git, Angular and our results spell it. */
export function relativePath(from: string, to: string): string {
  return relative(from, to).split(sep).join('/');
}

export function isInside(directory: string, path: string): boolean {
  const way = relativePath(directory, path);
  return way !== '..' && !way.startsWith('../') && !isAbsolute(way);
}

/** False too where the path leads through a file, on which Node 20 would throw. */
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

/** Follows links as far as the path exists. */
export function realPath(path: string): string {
  if (existsSync(path)) return realpathSync.native(path);
  return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
}

/** Where a command would be, in each folder of PATH. */
export function onPath(command: string): string[] {
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => folder !== '');
  return folders.map((folder) => join(folder, command));
}
