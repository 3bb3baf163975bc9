import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { detect } from 'package-manager-detector/detect';
import { IntegrateError, messageOf } from '../system/errors.js';
import { ancestors, relativePath } from '../system/paths.js';
import type { Runner } from '../system/runner.js';
import { readText } from '../system/text-file.js';
import { errorExcerpt } from '../system/text.js';

export const PACKAGE_MANAGERS = ['npm', 'pnpm', 'yarn', 'bun'] as const;
export type PackageManagerName = (typeof PACKAGE_MANAGERS)[number];

interface Dialect {
  /** The first is the one that a new install writes. */
  lockFiles: [string, ...string[]];
  add: string[];
  remove: string[];
  sync: string[];
}

// Install scripts stay off, as they are under `ng add`.
const NO_SCRIPTS = '--ignore-scripts';
const NPM_FLAGS = [NO_SCRIPTS, '--no-audit', '--no-fund', '--include=dev'];
const DIALECTS = {
  npm: {
    lockFiles: ['package-lock.json', 'npm-shrinkwrap.json'],
    add: ['install', ...NPM_FLAGS],
    remove: ['uninstall', '--prefer-offline', ...NPM_FLAGS],
    sync: ['install', '--prefer-offline', ...NPM_FLAGS],
  },
  pnpm: {
    lockFiles: ['pnpm-lock.yaml'],
    add: ['add', NO_SCRIPTS, '--config.ignore-workspace-root-check=true'],
    remove: ['remove', '--config.ignore-scripts=true'],
    sync: ['install', '--prefer-offline', '--no-frozen-lockfile', NO_SCRIPTS],
  },
  yarn: {
    lockFiles: ['yarn.lock'],
    add: ['add', NO_SCRIPTS],
    remove: ['remove', NO_SCRIPTS],
    sync: ['install', '--prefer-offline', '--check-files', NO_SCRIPTS],
  },
  berry: {
    lockFiles: ['yarn.lock'],
    add: ['add', '--mode=skip-build'],
    remove: ['remove', '--mode=skip-build'],
    sync: ['install', '--no-immutable', '--mode=skip-build'],
  },
  bun: {
    lockFiles: ['bun.lock', 'bun.lockb'],
    add: ['add', NO_SCRIPTS],
    remove: ['remove', NO_SCRIPTS],
    sync: ['install', NO_SCRIPTS],
  },
} satisfies Record<string, Dialect>;

export interface PackageManager {
  name: PackageManagerName;
  dialect: keyof typeof DIALECTS;
  /** Relative to the workspace, and above it in a monorepo. It may not exist yet. */
  lockFile: string;
}

function knownName(name: string | undefined): PackageManagerName | undefined {
  return PACKAGE_MANAGERS.find((known) => known === name);
}

/** The lock file decides, then package.json, then what angular.json says. */
export async function detectPackageManager(
  root: string,
  configured: string | undefined,
): Promise<PackageManager> {
  const above = ancestors(root);
  const top = above.find((directory) => existsSync(join(directory, '.git'))) ?? root;
  const detected = await detect({ cwd: root, stopDir: top });
  const name = knownName(detected?.name) ?? knownName(configured) ?? 'npm';

  const { lockFiles }: Dialect = DIALECTS[name];
  const existing = above
    .slice(0, above.indexOf(top) + 1)
    .flatMap((directory) => lockFiles.map((file) => join(directory, file)))
    .find((path) => existsSync(path));
  // package.json need not say which Yarn it is.
  const isBerry =
    name === 'yarn' &&
    (detected?.agent === 'yarn@berry' || /^__metadata:/m.test(readText(existing ?? '') ?? ''));
  return {
    name,
    dialect: isBerry ? 'berry' : name,
    lockFile: existing ? relativePath(root, existing) : lockFiles[0],
  };
}

/** The lock files of other managers that stand beside the workspace's own. */
export function otherLockFiles(root: string, { lockFile }: PackageManager): string[] {
  const names = new Set(Object.values(DIALECTS).flatMap(({ lockFiles }) => lockFiles));
  return [...names]
    .map((name) => posix.join(posix.dirname(lockFile), name))
    .filter((path) => path !== lockFile && existsSync(join(root, path)));
}

/** The files that are the manager's own business. */
export function managerFiles({ dialect, lockFile }: PackageManager): string[] {
  return dialect === 'berry'
    ? [lockFile, posix.join(posix.dirname(lockFile), '.yarn/install-state.gz')]
    : [lockFile];
}

/** The files that an install writes, outside node_modules. */
export function packageFiles(manager: PackageManager): string[] {
  return ['package.json', ...managerFiles(manager)];
}

async function call(runner: Runner, manager: PackageManager, args: string[]): Promise<void> {
  const { ok, output } = await runner.run(manager.name, args);
  if (ok) return;
  throw new IntegrateError(
    'install-failed',
    `${manager.name} ${args[0]} failed:\n${errorExcerpt(output)}`,
    output.includes('ERESOLVE')
      ? 'Bring those versions in line. If you install this app with --legacy-peer-deps, say so in .npmrc: legacy-peer-deps=true'
      : 'Check the connection to the registry and the versions named above, then run again.',
  );
}

export async function addPackages(
  runner: Runner,
  manager: PackageManager,
  specs: string[],
  dev: boolean,
): Promise<void> {
  const args = [...DIALECTS[manager.dialect].add, ...(dev ? ['-D'] : []), ...specs];
  if (manager.name !== 'npm') return call(runner, manager, args);
  // The plan has just brought npm's cache up to date for what it names. What those need may be newer still.
  await call(runner, manager, [...args, '--prefer-offline']).catch((error: unknown) => {
    if (/\bETARGET\b/.test(messageOf(error))) return call(runner, manager, args);
    throw error;
  });
}

export function removePackages(
  runner: Runner,
  manager: PackageManager,
  names: string[],
): Promise<void> {
  return call(runner, manager, [...DIALECTS[manager.dialect].remove, ...names]);
}

/** Brings node_modules in line with package.json and the lock file. */
export function syncPackages(runner: Runner, manager: PackageManager): Promise<void> {
  return call(runner, manager, DIALECTS[manager.dialect].sync);
}
