// In a monorepo, a package may be installed in a folder above the workspace.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ancestors, relativePath } from '../system/paths.js';
import { LINKS_FOLDER } from './records.js';

/** `a/b.css` for each way to spell the path of that file of the package `a`. Other paths stay. */
export function withoutModulesFolder(path: string): string {
  return path.startsWith(`${LINKS_FOLDER}/`)
    ? path.slice(LINKS_FOLDER.length + 1)
    : path.replace(/^(?:\.{0,2}\/)*node_modules\//, '');
}

export function isInPackage(path: string): boolean {
  return path.includes('node_modules/') || path.startsWith(`${LINKS_FOLDER}/`);
}

/** The package that a path below node_modules belongs to. */
export function packageAt(path: string): string {
  return path.split('/', path.startsWith('@') ? 2 : 1).join('/');
}

/** The node_modules folders that Node searches from a folder, nearest first. */
export function modulesFolders(from: string): string[] {
  return ancestors(from).map((folder) => join(folder, 'node_modules'));
}

/** The relative path from a folder to a file in a package, wherever that is installed. */
export function installedPath(from: string, path: string): string | undefined {
  const home = modulesFolders(from).find((folder) => existsSync(join(folder, packageAt(path))));
  return home && `${relativePath(from, home)}/${path}`;
}
