// Our installs run no scripts, so what the app's own postinstall did to a package is lost when that is written again.
import { existsSync, lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { IntegrateError } from '../../system/errors.js';
import { readJson } from '../../system/json.js';
import type { Runner } from '../../system/runner.js';
import { errorExcerpt } from '../../system/text.js';
import { PACKAGE_FILE } from '../packages.js';
import { installerEnv, installRoot, type InstallContext } from './dialects.js';

export interface AppScript {
  folder: string;
  name: 'postinstall' | 'prepare';
}

function projectFolders(context: InstallContext): string[] {
  return [...new Set([installRoot(context), context.root])];
}

/** Of the app and of its monorepo's root. `prepare` usually builds or installs git hooks, so it counts only where it patches. */
export function patchScripts(context: InstallContext): AppScript[] {
  return projectFolders(context).flatMap((folder): AppScript[] => {
    const manifest = readJson<{ scripts?: Record<string, string> }>(join(folder, PACKAGE_FILE));
    const { postinstall, prepare = '' } = manifest?.scripts ?? {};
    return [
      ...(postinstall ? [{ folder, name: 'postinstall' as const }] : []),
      ...(prepare.includes('patch') ? [{ folder, name: 'prepare' as const }] : []),
    ];
  });
}

function packagesIn(folder: string): string[] {
  return (existsSync(folder) ? readdirSync(folder) : []).flatMap((name) => {
    if (name.startsWith('@') || name === '.pnpm' || name === '.bun')
      return packagesIn(join(folder, name));
    return name.startsWith('.') || name === 'lock.yaml' || name === 'node_modules'
      ? []
      : [join(folder, name)];
  });
}

function isWrittenSince(path: string, time: number): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats) return false;
  if (stats.ctimeMs >= time) return true;
  return (
    stats.isDirectory() && readdirSync(path).some((name) => isWrittenSince(join(path, name), time))
  );
}

/** Returns a check of whether a package that is installed now has been written again, in an app that may have patched it. */
export function watchPatchedPackages(context: InstallContext): () => boolean {
  if (patchScripts(context).length === 0) return () => false;
  const start = Date.now();
  const packages = projectFolders(context).flatMap((own) => packagesIn(join(own, 'node_modules')));
  return () => packages.some((path) => isWrittenSince(path, start));
}

/** Runs the app's own scripts, and still none of a dependency. Returns the failure of the first that fails. */
export async function rerunPatchScripts(
  runner: Runner,
  context: InstallContext,
): Promise<IntegrateError | undefined> {
  const manager = context.packageManager.name;
  // pnpm would first run an install of its own.
  const env = {
    ...installerEnv(context.packageManager),
    pnpm_config_verify_deps_before_run: 'false',
  };
  for (const { folder, name } of patchScripts(context)) {
    const { ok, output } = await runner.with({ cwd: folder }).run(manager, ['run', name], { env });
    if (ok) continue;
    return new IntegrateError(
      'postinstall-failed',
      `The app's own ${name} script failed, so its patches may be missing from node_modules:\n${errorExcerpt(output, 4)}`,
      `Fix that, and run: ${manager} run ${name}`,
    );
  }
  return undefined;
}
