// New @angular packages are installed at the app's Angular version, and the existing ones never
// change.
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
import type { InstallContext } from '../workspace/managers/dialects.js';
import { addPackages, installChanges } from '../workspace/package-manager.js';
import {
  declaredDependencies,
  installedPackage,
  needsInstall,
  PACKAGE_FILE,
  declarationsIn,
} from '../workspace/packages.js';

/**
 * Narrows the range of an @angular package to the installed Angular version, if the range allows
 * it.
 */
function matchingRange(name: string, given: string, angular: InstalledAngular): string | undefined {
  const range = semver.validRange(given === 'latest' ? '*' : given);
  if (!isAngularPackage(name) || range === null) return undefined;
  const exact = angular.group.get(name);
  if (semver.valid(given)) return given === exact ? exact : undefined;
  const line = minorLine(angular.version);
  return exact ?? (semver.subset(line, range) ? line : undefined);
}

/**
 * Installs the @angular packages among the specs, and returns the rest. Otherwise a library would
 * pull in their newest versions as peers.
 */
export async function addAngularFirst(
  runner: Runner,
  { root, packageManager }: InstallContext,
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
    // Some @angular packages have no release for this version, so fall back to the requested range.
    const isNarrowed = [...matching].some(([given, narrowed]) => given !== narrowed);
    if (isNarrowed && error instanceof IntegrateError && error.code === 'install-failed')
      return [...specs];
    throw error;
  }
}

/**
 * Installs what a schematic added to package.json. `before` is that file's text at the last
 * install.
 */
export async function installDeclared(
  runner: Runner,
  place: InstallContext,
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
  // Install the @angular packages first, then keep the ranges that this install saved.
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

/**
 * Returns a check that throws if Angular's version has changed, unless an install step asked for
 * that.
 */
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
      `Its setup would change Angular itself: ${listed(moved, 3)}.`,
      'Update first with: ng update @angular/core @angular/cli. Then run this again.',
    );
  };
}
