import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import semver from 'semver';
import { IntegrateError } from '../system/errors.js';
import { readJson } from '../system/json.js';
import { ancestors, realPath } from '../system/paths.js';
import { readText, readTextFile } from '../system/text-file.js';
import { MANIFEST_FILE } from './manifest.js';
import type { Manifest } from './manifest-schema.js';
import { NX_FILE, readNxWorkspace } from './nx.js';
import { detectPackageManager, type PackageManager } from './package-manager.js';
import { declaredDependencies, installedPackage } from './packages.js';
import { ANGULAR_FILE, readProject, type AngularJson, type Project } from './project.js';

export const OLDEST_ANGULAR = 19;
export const NEWEST_ANGULAR = 22;

/** The workspace at one moment. Read it again after a change. */
export interface Workspace {
  root: string;
  /** It has no angular.json, and Nx runs its builds. */
  isNx: boolean;
  project: Project;
  angularVersion: string;
  angularMajor: number;
  packageManager: PackageManager;
  /** What package.json names, with the ranges. */
  dependencies: Map<string, string>;
  manifest: Manifest | undefined;
  /** Whether new files should end their lines as Windows does. */
  crlf: boolean;
}

export function findWorkspaceRoot(cwd: string): string {
  const root = ancestors(cwd).find((directory) =>
    [ANGULAR_FILE, NX_FILE].some((file) => existsSync(join(directory, file))),
  );
  if (root) return realPath(root);
  throw new IntegrateError(
    'not-a-workspace',
    `There is no ${ANGULAR_FILE} or ${NX_FILE} in ${resolve(cwd)} or above it.`,
    'Run this inside an Angular workspace, or create one with: ng new my-app',
  );
}

function angularVersionOf(root: string, manager: PackageManager): string {
  const version = installedPackage(root, '@angular/core')?.version;
  const declared = semver.coerce(declaredDependencies(root).get('@angular/core'))?.version;
  const major = semver.parse(version ?? declared)?.major;
  if (major !== undefined && major < OLDEST_ANGULAR) {
    throw new IntegrateError(
      'angular-too-old',
      `This workspace has Angular ${major}, and @fam/integrate needs ${OLDEST_ANGULAR} or newer.`,
      `Update one major at a time: ng update @angular/core@${major + 1} @angular/cli@${major + 1}`,
    );
  }
  if (version) return version;
  throw new IntegrateError(
    'not-installed',
    '@angular/core is not in node_modules.',
    existsSync(join(root, '.pnp.cjs'))
      ? "Yarn's Plug'n'Play is not supported. Run: yarn config set nodeLinker node-modules"
      : `Run: ${manager.name} install`,
  );
}

/** Checking the manifest loads its schema, which takes longer than all the rest. */
export async function readWithoutManifest(root: string, projectName?: string): Promise<Workspace> {
  const isNx = !existsSync(join(root, ANGULAR_FILE));
  const config = isNx
    ? readNxWorkspace(root)
    : (readJson<AngularJson>(join(root, ANGULAR_FILE), ANGULAR_FILE) ?? {});
  const packageManager = await detectPackageManager(root, config.cli?.packageManager);
  const angularVersion = angularVersionOf(root, packageManager);

  const project = readProject(config, projectName, isNx);
  return {
    root,
    isNx,
    project,
    angularVersion,
    angularMajor: semver.major(angularVersion),
    packageManager,
    dependencies: declaredDependencies(root),
    manifest: undefined,
    crlf: readTextFile(join(root, project.configFile))?.crlf ?? false,
  };
}

export async function readWorkspace(root: string, projectName?: string): Promise<Workspace> {
  const workspace = await readWithoutManifest(root, projectName);
  const text = fileText(workspace, MANIFEST_FILE);
  if (text === undefined) return workspace;
  return { ...workspace, manifest: (await import('./parse-manifest.js')).parseManifest(text) };
}

export function reread({ root, project }: Workspace): Promise<Workspace> {
  return readWorkspace(root, project.name);
}

export function fileText({ root }: Workspace, path: string): string | undefined {
  return readText(join(root, path));
}

/** The installed version of a package that package.json names. */
export function dependencyVersion(workspace: Workspace, name: string): string | undefined {
  return workspace.dependencies.has(name)
    ? installedPackage(workspace.root, name)?.version
    : undefined;
}
