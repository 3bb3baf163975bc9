import { existsSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import npa from 'npm-package-arg';
import { detect } from 'package-manager-detector/detect';
import { setJson } from '../system/json.js';
import { ancestors, isInside, relativePath } from '../system/paths.js';
import type { Runner } from '../system/runner.js';
import { editTextFile, readText } from '../system/text-file.js';
import { rerunPatchScripts, watchPatchedPackages } from './managers/app-patches.js';
import {
  besideLockFile,
  callManager,
  DIALECTS,
  failedWith,
  installRoot,
  PACKAGE_MANAGERS,
  type Dialect,
  type InstallContext,
  type PackageManager,
  type PackageManagerName,
} from './managers/dialects.js';
import { dropDeniedBuilds } from './managers/install-scripts.js';
import { dropRootOverrides, moveOverridesToRoot } from './managers/npm-overrides.js';
import { withAngularPinned } from './managers/npm-pins.js';
import { followSaveStyle, savePrefix } from './managers/save-style.js';
import { settingsLayers, textSetting } from './managers/settings.js';
import { declarationsIn, installedPackage, PACKAGE_FILE } from './packages.js';

export { PACKAGE_MANAGERS, type PackageManager, type PackageManagerName };

function knownName(name: string | undefined): PackageManagerName | undefined {
  return PACKAGE_MANAGERS.find((known) => known === name);
}

/** The cache of Yarn 4, or the offline mirror of Yarn 1. Teams commit either. */
async function archiveFolder(context: InstallContext): Promise<string | undefined> {
  const layers = await settingsLayers(context);
  const folder =
    context.packageManager.dialect === 'berry'
      ? (textSetting(layers, 'cacheFolder') ?? '.yarn/cache')
      : textSetting(layers, 'yarnOfflineMirror');
  return folder && resolve(installRoot(context), folder);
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
  const packageManager: PackageManager = {
    name,
    dialect: isBerry ? 'berry' : name,
    lockFile: existing ? relativePath(root, existing) : lockFiles[0],
  };
  const archives = name === 'yarn' ? await archiveFolder({ root, packageManager }) : undefined;
  return archives && isInside(top, archives)
    ? { ...packageManager, archiveFolder: relativePath(root, archives) }
    : packageManager;
}

/** The lock files of other managers that are beside the workspace's own. */
export function otherLockFiles(root: string, { lockFile }: PackageManager): string[] {
  const names = new Set(Object.values(DIALECTS).flatMap(({ lockFiles }) => lockFiles));
  return [...names]
    .map((name) => posix.join(posix.dirname(lockFile), name))
    .filter((path) => path !== lockFile && existsSync(join(root, path)));
}

/** The files that only the manager writes: its lock file first, then its state and its folder of archives. */
export function managerFiles(manager: PackageManager): string[] {
  const { dialect, lockFile, archiveFolder } = manager;
  return [
    lockFile,
    ...(dialect === 'berry' ? [besideLockFile(manager, '.yarn/install-state.gz')] : []),
    ...(archiveFolder ? [archiveFolder] : []),
  ];
}

/** The files that every install writes, outside node_modules. */
export function packageFiles(manager: PackageManager): string[] {
  return [PACKAGE_FILE, ...managerFiles(manager)];
}

/** The settings that an install may write: the manager's own file, and the package.json of a monorepo's root. */
export function managerSettingsFiles(manager: PackageManager): string[] {
  const { settingsFile }: Dialect = DIALECTS[manager.dialect];
  return [PACKAGE_FILE, ...(settingsFile ? [settingsFile] : [])]
    .map((name) => besideLockFile(manager, name))
    .filter((path) => path !== PACKAGE_FILE);
}

function contextOf(runner: Runner, packageManager: PackageManager): InstallContext {
  return { root: runner.settings.cwd, packageManager };
}

async function addWithNpm(
  runner: Runner,
  context: InstallContext,
  names: string[],
  args: string[],
): Promise<void> {
  const add = (...more: string[]): Promise<void> =>
    callManager(runner, context.packageManager, 'add', [...args, ...more]);
  // The plan has just brought npm's cache up to date for the named packages. Their dependencies may still be missing from it.
  await withAngularPinned(runner, context, names, () =>
    add('--prefer-offline').catch((error: unknown) => {
      if (failedWith(error, 'ETARGET')) return add();
      throw error;
    }),
  );
}

function declare(root: string, ranges: ReadonlyMap<string, string>, dev: boolean): void {
  editTextFile(join(root, PACKAGE_FILE), (text = '{}') => {
    const declared = declarationsIn(text);
    const sectionOf = (name: string): string =>
      declared.get(name)?.section ?? (dev ? 'devDependencies' : 'dependencies');
    return [...ranges].reduce(
      (edited, [name, range]) => setJson(edited, [sectionOf(name), name], range),
      text,
    );
  });
}

export async function addPackages(
  runner: Runner,
  manager: PackageManager,
  specs: string[],
  dev: boolean,
): Promise<void> {
  const context = contextOf(runner, manager);
  const asked = new Map(
    specs
      .map((spec) => npa(spec))
      .flatMap(({ registry, type, name, fetchSpec }) =>
        registry && type !== 'alias' && name ? [[name, fetchSpec ?? '*'] as const] : [],
      ),
  );
  const names = [...asked.keys()];
  const prefixFor = await savePrefix(context);
  const args = [...(dev ? ['-D'] : []), ...specs];
  if (manager.name === 'npm' && moveOverridesToRoot(context, names)) {
    // In a monorepo, npm applies an override to a new package only in a plain install at the root.
    declare(context.root, asked, dev);
    const atRoot = runner.with({ cwd: installRoot(context) });
    await withAngularPinned(runner, context, [], () => callManager(atRoot, manager, 'sync'));
    const others = specs.filter((spec) => !asked.has(npa(spec).name ?? ''));
    if (others.length > 0) await addPackages(runner, manager, others, dev);
  } else if (manager.name === 'npm') {
    const prefix = prefixFor(names[0] ?? '');
    await addWithNpm(runner, context, names, [...args, prefix ? `--save-prefix=${prefix}` : '-E']);
  } else {
    await callManager(runner, manager, 'add', args);
  }
  await followSaveStyle(runner, context, asked, prefixFor);
}

/** Installs what was added to package.json. */
export function installChanges(runner: Runner, manager: PackageManager): Promise<void> {
  const sync = (): Promise<void> => callManager(runner, manager, 'sync');
  return manager.name === 'npm'
    ? withAngularPinned(runner, contextOf(runner, manager), [], sync)
    : sync();
}

async function rerunPatchScriptsOrWarn(runner: Runner, context: InstallContext): Promise<void> {
  const failure = await rerunPatchScripts(runner, context);
  if (failure) runner.settings.onWarning?.(`${failure.message}\n${failure.hint}`);
}

export async function removePackages(
  runner: Runner,
  manager: PackageManager,
  names: string[],
): Promise<void> {
  const context = contextOf(runner, manager);
  const mayHaveLostPatches = watchPatchedPackages(context);
  await callManager(runner, manager, 'remove', names);
  const gone = names.filter((name) => !installedPackage(context.root, name));
  if (manager.name === 'npm') dropRootOverrides(context, gone);
  if (manager.name === 'pnpm') dropDeniedBuilds(context);
  if (mayHaveLostPatches()) await rerunPatchScriptsOrWarn(runner, context);
}

/** Brings node_modules back in line with package.json, the lock file and the app's own patches. */
export async function syncPackages(runner: Runner, manager: PackageManager): Promise<void> {
  await callManager(runner, manager, 'sync');
  // The install that is being undone may have overwritten the patches too.
  await rerunPatchScriptsOrWarn(runner, contextOf(runner, manager));
}
