// Angular's own packages come at the installed version, and the installed ones stay as they are.
import { join } from 'node:path';
import npa from 'npm-package-arg';
import semver from 'semver';
import type { Step } from '../recipes/schema.js';
import { IntegrateError } from '../system/errors.js';
import { setJson } from '../system/json.js';
import type { Runner } from '../system/runner.js';
import { editTextFile, readText } from '../system/text-file.js';
import { listed } from '../system/text.js';
import {
  installedAngular,
  isAngularPackage,
  minorLine,
  type InstalledAngular,
} from '../workspace/angular-packages.js';
import type { InstallPlace } from '../workspace/managers/dialects.js';
import { addPackages, installChanges } from '../workspace/package-manager.js';
import {
  declaredDependencies,
  installedPackage,
  needsInstall,
  PACKAGE_FILE,
  declarationsIn,
} from '../workspace/packages.js';

/** The part of a range that matches the installed Angular, for a package that has such a part. */
function matchingRange(name: string, given: string, angular: InstalledAngular): string | undefined {
  const range = semver.validRange(given === 'latest' ? '*' : given);
  if (!isAngularPackage(name) || range === null) return undefined;
  const exact = angular.group.get(name);
  if (semver.valid(given)) return given === exact ? exact : undefined;
  const line = minorLine(angular.version);
  return exact ?? (semver.subset(line, range) ? line : undefined);
}

/** Adds those of the specs that are Angular's own, and returns the others. A library would bring the newest as its peers. */
export async function addAngularFirst(
  runner: Runner,
  { root, packageManager }: InstallPlace,
  specs: readonly string[],
  dev: boolean,
): Promise<string[]> {
  const angular = installedAngular(root);
  const matching = new Map<string, string>();
  for (const spec of specs) {
    const { registry, name, fetchSpec } = npa(spec);
    const range = registry && name && matchingRange(name, fetchSpec ?? '*', angular);
    if (range) matching.set(spec, `${name}@${range}`);
  }
  if (matching.size === 0) return [...specs];
  try {
    await addPackages(runner, packageManager, [...matching.values()], dev);
    return specs.filter((spec) => !matching.has(spec));
  } catch (error) {
    // Not each of Angular's packages has a release for every version of the others.
    const isNarrowed = [...matching].some(([given, narrowed]) => given !== narrowed);
    if (isNarrowed && error instanceof IntegrateError && error.code === 'install-failed')
      return [...specs];
    throw error;
  }
}

/** Installs what a schematic has written into package.json, which read `before` at the last install. */
export async function installDeclared(
  runner: Runner,
  place: InstallPlace,
  before: string,
): Promise<void> {
  const { root, packageManager } = place;
  const file = join(root, PACKAGE_FILE);
  const written = readText(file) ?? '{}';
  const [was, now] = [declarationsIn(before), declarationsIn(written)];
  if (!needsInstall(before, written)) return;

  const angular = installedAngular(root);
  const changed = [...now].filter(([name, { range }]) => range !== was.get(name)?.range);
  const kept = changed.filter(
    ([name, { range }]) =>
      was.has(name) &&
      isAngularPackage(name) &&
      (angular.group.has(name) ||
        semver.satisfies(installedPackage(root, name)?.version ?? '', range)),
  );
  const added = changed.filter(([name]) => !was.has(name) && isAngularPackage(name));
  // They go in before the schematic's other packages, and keep the ranges that the lock file then has.
  editTextFile(file, () => before);
  const specs = added.map(
    ([name, { range }]) =>
      `${name}@${angular.group.has(name) && semver.valid(range) ? '*' : range}`,
  );
  await addAngularFirst(runner, place, specs, false);
  const saved = declaredDependencies(root);
  editTextFile(file, () =>
    [...kept, ...added].reduce(
      (text, [name, { section, range }]) =>
        setJson(text, [section, name], saved.get(name) ?? range),
      written,
    ),
  );
  await installChanges(runner, packageManager);
}

/** Returns a check that fails where Angular has been updated since, other than by an install among the steps. */
export function watchAngularVersions(root: string, steps: readonly Step[]): () => void {
  const named = steps
    .flatMap((step) => (step.kind === 'install' ? step.packages : []))
    .map((spec) => npa(spec).name);
  const versionOf = (name: string): string | undefined => installedPackage(root, name)?.version;
  const declared = declaredDependencies(root);
  const before = [...installedAngular(root).group.keys()]
    .filter((name) => declared.has(name) && !named.includes(name))
    .map((name) => ({ name, version: versionOf(name) }));
  return () => {
    const moved = before
      .filter(({ name, version }) => version && (versionOf(name) ?? version) !== version)
      .map(({ name, version }) => `${name} from ${version} to ${versionOf(name)}`);
    if (moved.length === 0) return;
    throw new IntegrateError(
      'angular-updated',
      `Its set-up would change Angular itself: ${listed(moved, 3)}.`,
      'Update first with: ng update @angular/core @angular/cli. Then run this again.',
    );
  };
}
