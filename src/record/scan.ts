import { lstatSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { NEVER_SCANNED, type WriteScope } from '../system/write-trace.js';

const MAX_IGNORED_FILES = 1000;
const MAX_IGNORED_BYTES = 50_000_000;

/** Every file, link and folder below `folder`, parents first. */
function* walk(root: string, folder: string, skipped: ReadonlySet<string>): Generator<string> {
  let entries;
  try {
    entries = readdirSync(join(root, folder), { withFileTypes: true });
  } catch {
    // A step cannot change a folder that we may not read.
    return;
  }
  for (const entry of entries) {
    const path = posix.join(folder, entry.name);
    if (NEVER_SCANNED.has(entry.name) || skipped.has(path)) continue;
    if (entry.isFile() || entry.isSymbolicLink() || entry.isDirectory()) yield path;
    if (entry.isDirectory()) yield* walk(root, path, skipped);
  }
}

/** The existing paths that a step may change beyond its declared files. */
export function pathsIn(root: string, { skipped, archives }: WriteScope): string[] {
  return [
    ...(skipped ? walk(root, '', new Set(skipped)) : []),
    ...(archives === undefined ? [] : walk(root, archives, new Set())),
  ];
}

/** True for an ignored path, such as build output, that is too large to copy before a step. */
export function isTooLargeToCopy(root: string, ignoredPath: string): boolean {
  if (NEVER_SCANNED.has(posix.basename(ignoredPath))) return true;
  const sizeOf = (path: string): number =>
    lstatSync(join(root, path), { throwIfNoEntry: false })?.size ?? 0;
  let [files, bytes] = [0, sizeOf(ignoredPath)];
  for (const path of walk(root, ignoredPath, new Set())) {
    bytes += sizeOf(path);
    if (++files > MAX_IGNORED_FILES || bytes > MAX_IGNORED_BYTES) return true;
  }
  return bytes > MAX_IGNORED_BYTES;
}
