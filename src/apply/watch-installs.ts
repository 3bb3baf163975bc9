// The checks that follow any install, whether by a step, a schematic or a command.
import { posix } from 'node:path';
import type { Step } from '../recipes/schema.js';
import type { Transaction } from '../record/transaction.js';
import type { Runner } from '../system/runner.js';
import { listed } from '../system/text.js';
import { rerunPatchScripts, watchPatchedPackages } from '../workspace/managers/app-patches.js';
import { watchInstallScripts } from '../workspace/managers/install-scripts.js';
import { installChanges } from '../workspace/package-manager.js';
import { needsInstall, PACKAGE_FILE } from '../workspace/packages.js';
import { fileText, type Workspace } from '../workspace/workspace.js';
import { watchAngularVersions } from './install-angular.js';

interface InstallContext {
  workspace: Workspace;
  transaction: Transaction;
  runner: Runner;
  warn: (message: string) => void;
}

/** Whether the step may change package.json without updating the lock file. */
function mayEditPackageJson(step: Step): boolean {
  return step.kind === 'command' || ('file' in step && posix.normalize(step.file) === PACKAGE_FILE);
}

function installs({ kind }: Step): boolean {
  return kind === 'install' || kind === 'uninstall' || kind === 'schematic';
}

/**
 * Call this before the steps, and call the returned function after them. That makes sure that a
 * clean install of the result succeeds with the same packages.
 */
export async function watchInstalls(
  steps: readonly Step[],
  { workspace, transaction, runner, warn }: InstallContext,
): Promise<() => Promise<void>> {
  const last = steps.findLast((step) => installs(step) || mayEditPackageJson(step));
  if (!last) return () => Promise.resolve();
  const declared = (): string => fileText(workspace, PACKAGE_FILE) ?? '{}';
  const before = declared();
  const refuseAngularUpdate = watchAngularVersions(workspace.root, steps);
  const findDenial = await watchInstallScripts(workspace);
  const mayHaveLostPatches = watchPatchedPackages(workspace);

  return async () => {
    if (mayEditPackageJson(last) && needsInstall(before, declared()))
      await transaction.changePackages(() => installChanges(runner, workspace.packageManager));
    refuseAngularUpdate();
    const denial = await findDenial();
    if (denial) {
      await transaction.changePackages(denial.write);
      warn(
        `The install script of ${listed(denial.keys)} was not run, and ${denial.setting} in ${denial.file} now says so, or a clean install would fail. If it is needed, set it to true there.`,
      );
    }
    const failure = mayHaveLostPatches() ? await rerunPatchScripts(runner, workspace) : undefined;
    if (failure) throw failure;
  };
}
