// npm looks for the peers of a new package among the newest releases that package.json allows, not in the
// lock file. Angular's packages need each other exactly, so it would then refuse the install, or update them.
import { join } from 'node:path';
import semver from 'semver';
import { deleteJson, readJson, setJson, valueAt, type JsonObject } from '../../system/json.js';
import { relativePath } from '../../system/paths.js';
import type { Runner } from '../../system/runner.js';
import { editTextFile } from '../../system/text-file.js';
import { installedAngular } from '../angular-packages.js';
import {
  declaredDependencies,
  DEPENDENCY_SECTIONS,
  installedPackage,
  PACKAGE_FILE,
} from '../packages.js';
import { callManager, failedWith, installRoot, type InstallContext } from './dialects.js';
import { replaceRanges, type RangeChange } from './save-style.js';

function rootOverrides(context: InstallContext): JsonObject | undefined {
  return readJson<{ overrides?: JsonObject }>(join(installRoot(context), PACKAGE_FILE))?.overrides;
}

/** The lock file repeats the ranges of package.json. */
function replaceRangesInLock(file: string, project: string, changes: readonly RangeChange[]): void {
  editTextFile(file, (text) => {
    if (
      text === undefined ||
      !changes.some(({ name, from }) => text.includes(`"${name}": "${from}"`))
    )
      return text;
    const lock: unknown = JSON.parse(text);
    for (const section of DEPENDENCY_SECTIONS) {
      const ranges = (valueAt(lock, ['packages', project, section]) ?? {}) as JsonObject;
      for (const { name, from, to } of changes) if (ranges[name] === from) ranges[name] = to;
    }
    return `${JSON.stringify(lock, null, /^[ \t]+/m.exec(text)?.[0])}\n`;
  });
}

/** Declares the app's Angular packages at exactly their installed versions while `install` runs. */
async function withExactAngular(
  context: InstallContext,
  adding: readonly string[],
  install: () => Promise<void>,
): Promise<void> {
  const { root, packageManager } = context;
  const { group } = installedAngular(root);
  const overrides = rootOverrides(context) ?? {};
  const pins = [...declaredDependencies(root)].flatMap(([name, from]) => {
    const to = group.has(name) ? installedPackage(root, name)?.version : undefined;
    // npm wants an override to repeat the declared range.
    const isFree = !adding.includes(name) && overrides[name] !== from;
    return to && isFree && to !== from && semver.satisfies(to, from) ? [{ name, from, to }] : [];
  });
  replaceRanges(root, pins);
  try {
    await install();
  } finally {
    const unpins = pins.map(({ name, from, to }) => ({ name, from: to, to: from }));
    replaceRanges(root, unpins);
    const top = installRoot(context);
    const project = top === root ? '' : relativePath(top, root);
    replaceRangesInLock(join(root, packageManager.lockFile), project, unpins);
    if (project) replaceRangesInLock(join(top, 'node_modules/.package-lock.json'), project, unpins);
  }
}

/** Has npm take the matching version of each Angular package that it brings in by itself, as a peer dependency. */
async function withMatchingPeers(
  context: InstallContext,
  adding: readonly string[],
  install: () => Promise<void>,
): Promise<void> {
  const file = join(installRoot(context), PACKAGE_FILE);
  const before = rootOverrides(context);
  const declared = declaredDependencies(context.root);
  const entries = [...installedAngular(context.root).group]
    .filter(([name]) => !adding.includes(name) && !declared.has(name))
    .filter(([name]) => !installedPackage(context.root, name))
    .map(([name, version]) => ({
      path: ['overrides', `${name}@${semver.major(version)}`],
      version,
    }))
    .filter(({ path }) => before?.[path[1] as string] === undefined);
  editTextFile(file, (text = '{}') =>
    entries.reduce((edited, { path, version }) => setJson(edited, path, version), text),
  );
  try {
    await install();
  } finally {
    const paths = before ? entries.map(({ path }) => path) : [['overrides']];
    editTextFile(file, (text = '{}') => paths.reduce(deleteJson, text));
  }
}

/** Runs one of npm's installs so that Angular stays at its version. `adding` are the names on its command line. */
export function withAngularPinned(
  runner: Runner,
  context: InstallContext,
  adding: readonly string[],
  install: () => Promise<void>,
): Promise<void> {
  return withExactAngular(context, adding, () =>
    install().catch(async (error: unknown) => {
      if (!failedWith(error, 'ERESOLVE')) throw error;
      await withMatchingPeers(context, adding, install).catch(() => {
        // The first error describes the user's own packages, without our overrides.
        throw error;
      });
      // What the overrides allowed has to hold without them.
      await callManager(runner, context.packageManager, 'sync');
    }),
  );
}
