import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type JsonObject, parseJson, readJson } from '../system/json.js';
import { ancestors } from '../system/paths.js';

export const PACKAGE_FILE = 'package.json';
/** Where two name a package, the later one counts. */
export const DEPENDENCY_SECTIONS = [
  'optionalDependencies',
  'devDependencies',
  'dependencies',
] as const;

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

/** The packages in the text of a package.json, each with its section and range. */
export function declarationsIn(text: string): Map<string, { section: string; range: string }> {
  const manifest = parseJson(text, PACKAGE_FILE) as PackageJson;
  return new Map(
    DEPENDENCY_SECTIONS.flatMap((section) =>
      Object.entries(manifest[section] ?? {}).map(
        ([name, range]) => [name, { section, range }] as const,
      ),
    ),
  );
}

/** Whether package.json has changed in something that a lock file depends on. */
export function needsInstall(before: string, after: string): boolean {
  const fields = [...DEPENDENCY_SECTIONS, 'peerDependencies', 'overrides', 'resolutions', 'pnpm'];
  const [was, now] = [before, after].map((text) => parseJson(text, PACKAGE_FILE) as JsonObject);
  return fields.some((field) => !isDeepStrictEqual(was?.[field] ?? {}, now?.[field] ?? {}));
}
