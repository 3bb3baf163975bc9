import { dirname, join, posix } from 'node:path';
import { IntegrateError } from '../../system/errors.js';
import type { Runner } from '../../system/runner.js';
import { errorExcerpt } from '../../system/text.js';

export const PACKAGE_MANAGERS = ['npm', 'pnpm', 'yarn', 'bun'] as const;
export type PackageManagerName = (typeof PACKAGE_MANAGERS)[number];

/** The file names and command lines of one package manager. Yarn 1 and Yarn Berry count as two. */
export interface Dialect {
  /** The first is the one that a new install writes. */
  lockFiles: [string, ...string[]];
  /** A file beside the lock file that an install may write too. */
  settingsFile?: string;
  add: string[];
  remove: string[];
  sync: string[];
}

// Install scripts stay off, as they are under `ng add`.
const NO_SCRIPTS = '--ignore-scripts';
const NPM_FLAGS = [NO_SCRIPTS, '--no-audit', '--no-fund', '--include=dev'];
const YARN_FLAGS = [NO_SCRIPTS, '--production=false', '--non-interactive'];
export const DIALECTS = {
  npm: {
    lockFiles: ['package-lock.json', 'npm-shrinkwrap.json'],
    add: ['install', ...NPM_FLAGS],
    remove: ['uninstall', '--prefer-offline', ...NPM_FLAGS],
    sync: ['install', '--prefer-offline', ...NPM_FLAGS],
  },
  pnpm: {
    lockFiles: ['pnpm-lock.yaml'],
    settingsFile: 'pnpm-workspace.yaml',
    add: ['add', NO_SCRIPTS, '--config.ignore-workspace-root-check=true'],
    remove: ['remove', '--config.ignore-scripts=true'],
    sync: ['install', '--prefer-offline', '--no-frozen-lockfile', NO_SCRIPTS],
  },
  yarn: {
    lockFiles: ['yarn.lock'],
    add: ['add', '--ignore-workspace-root-check', ...YARN_FLAGS],
    remove: ['remove', '--ignore-workspace-root-check', ...YARN_FLAGS],
    sync: ['install', '--prefer-offline', '--check-files', ...YARN_FLAGS],
  },
  berry: {
    lockFiles: ['yarn.lock'],
    settingsFile: '.yarnrc.yml',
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
  /** Relative to the workspace: where Yarn keeps each package's archive inside the repository. */
  archiveFolder?: string;
}

/** The part of a workspace that an install needs. */
export interface InstallContext {
  root: string;
  packageManager: PackageManager;
}

/** The folder of the lock file: the workspace, or the root of its monorepo. */
export function installRoot({ root, packageManager }: InstallContext): string {
  return dirname(join(root, packageManager.lockFile));
}

/** Relative to the workspace. */
export function besideLockFile({ lockFile }: PackageManager, name: string): string {
  return posix.join(posix.dirname(lockFile), name);
}

/**
 * The environment for anything that may call a package manager. It turns install scripts off and keeps development packages.
 * Each manager reads its own variables. Yarn 4 refuses a YARN_ variable that it does not know.
 */
export function installerEnv({ dialect }: Pick<PackageManager, 'dialect'>): Record<string, string> {
  return {
    npm_config_ignore_scripts: 'true',
    NPM_CONFIG_IGNORE_SCRIPTS: 'true',
    pnpm_config_ignore_scripts: 'true',
    PNPM_CONFIG_IGNORE_SCRIPTS: 'true',
    YARN_ENABLE_SCRIPTS: 'false',
    ...(dialect !== 'berry' && { YARN_IGNORE_SCRIPTS: 'true' }),
    ...(process.env.NODE_ENV === 'production' && { NODE_ENV: 'development' }),
  };
}

class InstallError extends IntegrateError {
  /** The manager's own code for it, such as ERESOLVE. */
  readonly managerCode: string | undefined;

  constructor(command: string, output: string) {
    const managerCode = /^npm (?:error|ERR!) code (\w+)/m.exec(output)?.[1];
    super(
      'install-failed',
      `${command} failed:\n${errorExcerpt(output)}`,
      managerCode === 'ERESOLVE'
        ? 'Bring those versions in line. If you install this app with --legacy-peer-deps, say so in .npmrc: legacy-peer-deps=true'
        : 'Check the connection to the registry and the versions named above, then run again.',
    );
    this.managerCode = managerCode;
  }
}

export function failedWith(error: unknown, managerCode: string): boolean {
  return error instanceof InstallError && error.managerCode === managerCode;
}

export async function callManager(
  runner: Runner,
  { name, dialect }: PackageManager,
  command: 'add' | 'remove' | 'sync',
  more: readonly string[] = [],
): Promise<void> {
  const args = [...DIALECTS[dialect][command], ...more];
  const { ok, output } = await runner.run(name, args, { env: installerEnv({ dialect }) });
  if (!ok) throw new InstallError(`${name} ${args[0]}`, output);
}
