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

/** npm keeps a package in the section that already lists it, so one install can serve both sections. */
function declareDevDependencies(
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

/** Installs the missing packages of these steps, with as few package manager calls as possible. */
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
  const [dependencySpecs, devSpecs] = [await missing(false), await missing(true)];
  const isOneCall = dependencySpecs.length > 0 && declareDevDependencies(devSpecs, workspace);
  if (dependencySpecs.length > 0)
    await addPackages(
      runner,
      workspace.packageManager,
      isOneCall ? [...dependencySpecs, ...devSpecs] : dependencySpecs,
      false,
    );
  if (devSpecs.length > 0 && !isOneCall)
    await addPackages(runner, workspace.packageManager, devSpecs, true);
}
