// Nx has one project.json for each project, where the Angular CLI has one angular.json.
import { existsSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { IntegrateError } from '../system/errors.js';
import { isJsonObject, readJson, setJson, valueAt, type JsonObject } from '../system/json.js';
import { installedPackage, packageDirectory } from './packages.js';
import { NX_PROJECT_FILE, type AngularJson, type ProjectJson, type Target } from './project.js';

export const NX_FILE = 'nx.json';

/** Keeps Nx from starting a daemon and from using its cloud. */
export const NX_ENV = { NX_DAEMON: 'false', NX_NO_CLOUD: 'true', NX_TUI: 'false' };

const NO_PROJECTS_INSIDE = /^(\.|node_modules$|dist$|tmp$|coverage$)/;
const NX_KEYS: Record<string, string> = {
  architect: 'targets',
  builder: 'executor',
  schematics: 'generators',
};

type NxTarget = Omit<Target, 'builder'> & { executor?: string };

interface NxProject extends Pick<ProjectJson, 'projectType' | 'sourceRoot'> {
  name?: string;
  prefix?: string;
  targets?: Record<string, NxTarget>;
}

function projectFolders(root: string, folder: string = ''): string[] {
  const isProject = existsSync(join(root, folder, NX_PROJECT_FILE));
  const inner = readdirSync(join(root, folder), { withFileTypes: true })
    .filter(
      (entry) =>
        entry.isDirectory() &&
        !NO_PROJECTS_INSIDE.test(entry.name) &&
        !(isProject && entry.name === 'src'),
    )
    .flatMap(({ name }) => projectFolders(root, posix.join(folder, name)));
  return isProject ? [folder, ...inner] : inner;
}

function asTarget(name: string, own: NxTarget, nx: unknown): Target {
  const given =
    valueAt(nx, ['targetDefaults', own.executor ?? name]) ?? valueAt(nx, ['targetDefaults', name]);
  const defaults = (isJsonObject(given) ? given : {}) as NxTarget;
  return {
    builder: own.executor ?? defaults.executor ?? '',
    options: { ...defaults.options, ...own.options },
    configurations: { ...defaults.configurations, ...own.configurations },
    defaultConfiguration: own.defaultConfiguration ?? defaults.defaultConfiguration,
  };
}

/** The Angular projects, as angular.json would list them. */
export function readNxWorkspace(root: string): AngularJson {
  const nx = readJson(join(root, NX_FILE), NX_FILE);
  const projects = projectFolders(root).flatMap((folder): [string, ProjectJson][] => {
    const file = posix.join(folder, NX_PROJECT_FILE);
    const {
      name = posix.basename(folder),
      targets = {},
      projectType,
      sourceRoot,
      prefix,
    } = readJson<NxProject>(join(root, file), file) ?? {};
    const architect = Object.entries(targets).map(([key, target]) => [
      key,
      asTarget(key, target, nx),
    ]);
    const text = JSON.stringify({
      projectType,
      root: folder,
      sourceRoot,
      prefix,
      architect: Object.fromEntries(architect) as object,
    })
      .replaceAll('{workspaceRoot}/', '')
      .replaceAll('{projectRoot}', () => folder || '.')
      .replaceAll('{projectName}', () => name);
    const project = JSON.parse(text) as ProjectJson;
    return /angular/.test(project.architect?.build?.builder ?? '') ? [[name, project]] : [];
  });
  return {
    cli: valueAt(nx, ['cli']) as AngularJson['cli'],
    projects: Object.fromEntries(projects),
  };
}

function withNxKeys(target: unknown): unknown {
  return isJsonObject(target)
    ? Object.fromEntries(Object.entries(target).map(([key, value]) => [NX_KEYS[key] ?? key, value]))
    : target;
}

/** project.json with what has changed between two states of that project in angular.json. */
export function withProjectChanges(
  text: string,
  was: unknown,
  now: unknown,
  path: string[] = [],
): string {
  if (isDeepStrictEqual(was, now)) return text;
  if (!isJsonObject(was) || !isJsonObject(now))
    return setJson(text, path, path.length === 2 ? withNxKeys(now) : now);
  return Object.keys({ ...was, ...now } satisfies JsonObject).reduce((edited, key) => {
    const isNamedByAngular = path.length === 0 || (path.length === 2 && path[0] === 'targets');
    return withProjectChanges(edited, was[key], now[key], [
      ...path,
      isNamedByAngular ? (NX_KEYS[key] ?? key) : key,
    ]);
  }, text);
}

export function nxScript(root: string): string {
  const [folder, bin] = [packageDirectory(root, 'nx'), installedPackage(root, 'nx')?.bin];
  if (folder && typeof bin === 'object' && bin.nx) return join(folder, bin.nx);
  throw new IntegrateError(
    'not-installed',
    'nx is not installed in this workspace.',
    "Install the workspace's packages, then run again.",
  );
}
