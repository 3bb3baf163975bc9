// What holds after any install, whether a step, a schematic or a command made it.
import { posix } from 'node:path';
import type { Step } from '../recipes/schema.js';
import type { Transaction } from '../record/transaction.js';
import type { Runner } from '../system/runner.js';
import { listed } from '../system/text.js';
import { patchAgain, watchPatchedPackages } from '../workspace/managers/app-patches.js';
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

/** It may change package.json and leave the lock file behind. */
function mayDeclare(step: Step): boolean {
  return step.kind === 'command' || ('file' in step && posix.normalize(step.file) === PACKAGE_FILE);
}

function installs({ kind }: Step): boolean {
  return kind === 'install' || kind === 'uninstall' || kind === 'schematic';
}

/** Call it before the steps, and what it returns after them. Then a clean install of the result passes, and gives the same packages. */
export async function watchInstalls(
  steps: readonly Step[],
  { workspace, transaction, runner, warn }: InstallContext,
): Promise<() => Promise<void>> {
  const last = steps.findLast((step) => installs(step) || mayDeclare(step));
  if (!last) return () => Promise.resolve();
  const declared = (): string => fileText(workspace, PACKAGE_FILE) ?? '{}';
  const before = declared();
  const refuseAngularUpdate = watchAngularVersions(workspace.root, steps);
  const findDenial = await watchInstallScripts(workspace);
  const mayHaveLostPatches = watchPatchedPackages(workspace);

  return async () => {
    if (mayDeclare(last) && needsInstall(before, declared()))
      await transaction.changePackages(() => installChanges(runner, workspace.packageManager));
    refuseAngularUpdate();
    const denial = await findDenial();
    if (denial) {
      await transaction.changePackages(denial.write);
      warn(
        `The install script of ${listed(denial.keys)} was not run, and ${denial.setting} in ${denial.file} now says so, or a clean install would fail. If it is needed, set it to true there.`,
      );
    }
    const failure = mayHaveLostPatches() ? await patchAgain(runner, workspace) : undefined;
    if (failure) throw failure;
  };
}
