import npa from 'npm-package-arg';
import semver from 'semver';
import { join } from 'node:path';
import type { StepOf } from '../recipes/schema.js';
import { setJson } from '../system/json.js';
import type { Runner } from '../system/runner.js';
import { editTextFile } from '../system/text-file.js';
import { addPackages } from '../workspace/package-manager.js';
import { dependencyVersion, type Workspace } from '../workspace/workspace.js';
import { addAngularFirst } from './install-angular.js';

function isInstalled(workspace: Workspace, spec: string, inAnyVersion: boolean): boolean {
  const { registry, name, fetchSpec } = npa(spec);
  const version = registry && name ? dependencyVersion(workspace, name) : undefined;
  return semver.satisfies(version ?? '', (!inAnyVersion && fetchSpec) || '*', {
    includePrerelease: true,
  });
}

export function missingPackages(
  { packages, keepsInstalled }: StepOf<'install'>,
  workspace: Workspace,
): string[] {
  return packages.filter((spec) => !isInstalled(workspace, spec, keepsInstalled));
}

/** npm leaves a package in the section that names it already, so one call can serve both. */
function declareForDevelopment(
  specs: string[],
  { root, packageManager, dependencies }: Workspace,
): boolean {
  const parsed = specs.map((spec) => npa(spec));
  if (
    packageManager.name !== 'npm' ||
    parsed.some(({ registry, name }) => !registry || dependencies.has(name ?? ''))
  )
    return false;
  editTextFile(join(root, 'package.json'), (text = '{}') =>
    parsed.reduce(
      (edited, { name, fetchSpec }) =>
        setJson(edited, ['devDependencies', name as string], fetchSpec),
      text,
    ),
  );
  return true;
}

/** Installs what these steps name and the workspace lacks, in as few calls as its manager allows. */
export async function installAll(
  steps: StepOf<'install'>[],
  workspace: Workspace,
  runner: Runner,
): Promise<void> {
  const { root, packageManager } = workspace;
  const missing = async (dev: boolean): Promise<string[]> => {
    const specs = steps
      .filter((step) => step.dev === dev)
      .flatMap((step) => missingPackages(step, workspace));
    return addAngularFirst(runner, { root, packageManager }, specs, dev);
  };
  const [forApp, forDevelopment] = [await missing(false), await missing(true)];
  const isOneCall = forApp.length > 0 && declareForDevelopment(forDevelopment, workspace);
  if (forApp.length > 0)
    await addPackages(
      runner,
      workspace.packageManager,
      isOneCall ? [...forApp, ...forDevelopment] : forApp,
      false,
    );
  if (forDevelopment.length > 0 && !isOneCall)
    await addPackages(runner, workspace.packageManager, forDevelopment, true);
}
