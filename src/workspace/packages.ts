import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { readJson } from '../system/json.js';
import { ancestors } from '../system/paths.js';

export const PACKAGE_FILE = 'package.json';

export interface PackageJson {
  name: string;
  version: string;
  description?: string;
  homepage?: string;
  repository?: string | { url?: string; directory?: string };
  main?: string;
  module?: string;
  types?: string;
  typings?: string;
  exports?: unknown;
  bin?: string | Record<string, string>;
  schematics?: string;
  generators?: string;
  engines?: { node?: string };
  'ng-add'?: { save?: boolean | 'dependencies' | 'devDependencies' };
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  peerDependenciesMeta?: Record<string, { optional?: boolean }>;
}

/** Where Node would find a package, whatever its export map hides. */
export function packageDirectory(from: string, name: string): string | undefined {
  const found = ancestors(from)
    .map((directory) => join(directory, 'node_modules', name))
    .find((directory) => existsSync(join(directory, 'package.json')));
  return found && realpathSync(found);
}

export function installedPackage(from: string, name: string): PackageJson | undefined {
  const directory = packageDirectory(from, name);
  return directory === undefined ? undefined : readJson(join(directory, 'package.json'));
}

/** The packages that the workspace's package.json names, with their ranges. */
export function declaredDependencies(root: string): Map<string, string> {
  const own = readJson<PackageJson>(join(root, 'package.json'), 'package.json');
  const all = { ...own?.optionalDependencies, ...own?.devDependencies, ...own?.dependencies };
  return new Map(Object.entries(all));
}
