import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { exportedNames } from '../code/exports.js';
import { scriptImports } from '../code/references.js';
import { nameOf, tryParse } from '../code/source.js';
import { IntegrateError } from '../system/errors.js';
import { readJson, valueAt } from '../system/json.js';
import { packageAt, withoutModulesFolder } from '../workspace/module-paths.js';
import { dependencyVersion, type Workspace } from '../workspace/workspace.js';
import { installedPackage, packageDirectory } from '../workspace/packages.js';
import { entryFile, INSTALLED_FILES } from './exports.js';
import type { Imports, Recipe, Step } from './schema.js';

/** The modules that a new file imports, each with the exported names that it takes from there. */
function importsIn(file: string, text: string): Imports[] {
  const modules = scriptImports(file, text).map(({ specifier }) => ({ [specifier]: [] }));
  const names = (tryParse(file, text)?.program.body ?? []).flatMap((node): Imports[] => {
    if (node.type !== 'ImportDeclaration' && node.type !== 'ExportNamedDeclaration') return [];
    const taken = node.specifiers.flatMap((item) => {
      if (item.type === 'ImportSpecifier') return nameOf(item.imported) ?? [];
      return item.type === 'ExportSpecifier' ? item.local.name : [];
    });
    return node.source ? [{ [node.source.value]: taken }] : [];
  });
  return [...modules, ...names];
}

function importsOf(step: Step): Imports[] {
  if ('imports' in step) return [step.imports];
  return step.kind === 'file' && step.file.endsWith('.ts') ? importsIn(step.file, step.text) : [];
}

function filesOf(step: Step): string[] {
  if (step.kind === 'stylesheet') return [step.path];
  if (step.kind === 'css-import') return [step.module];
  const input = step.kind === 'json' ? valueAt(step.value, ['input']) : undefined;
  return typeof input === 'string' ? [input] : [];
}

class PackageCheck {
  constructor(private readonly workspace: Workspace) {}

  /** Only the app's present dependencies are checked, since a later step may install others. */
  private locate(
    specifier: string,
  ): { folder: string; subpath: string; label: string } | undefined {
    const path = withoutModulesFolder(specifier);
    const name = packageAt(path);
    const version = dependencyVersion(this.workspace, name);
    const folder = version && packageDirectory(this.workspace.root, name);
    return folder
      ? { folder, subpath: `.${path.slice(name.length)}`, label: `${name} ${version}` }
      : undefined;
  }

  module(specifier: string, wanted: readonly string[]): string[] {
    const place = this.locate(specifier);
    if (!place) return [];
    const file = entryFile(place.folder, place.subpath);
    if (!file) return [`${place.label} has no module ${specifier}.`];
    if (wanted.length === 0) return [];
    const { names, isComplete } = exportedNames(file, INSTALLED_FILES);
    return wanted
      .map((name) => name.split(' as ')[0] as string)
      .filter((name) => name !== '*' && isComplete && !names.has(name))
      .map((name) => `${place.label} no longer exports ${name} from ${specifier}.`);
  }

  file(path: string): string[] {
    const place = this.locate(path);
    if (!place || existsSync(join(place.folder, place.subpath))) return [];
    return entryFile(place.folder, place.subpath) ? [] : [`${place.label} has no file ${path}.`];
  }

  schematic(collection: string, name: string): string[] {
    const place = this.locate(collection);
    if (!place) return [];
    const path = installedPackage(this.workspace.root, collection)?.schematics;
    const listing =
      path && readJson<{ extends?: unknown; schematics?: object }>(join(place.folder, path));
    // A collection that is in another package, or extends one, is checked only when it runs.
    const isUnknown = path !== undefined && (!listing || listing.extends !== undefined);
    const isThere = listing && JSON.stringify(listing.schematics ?? {}).includes(`"${name}"`);
    return isUnknown || isThere ? [] : [`${place.label} has no schematic ${name}.`];
  }
}

/** Refuses a recipe that names what the installed packages do not have. */
export function refuseDrift(library: string, { steps, proof }: Recipe, workspace: Workspace): void {
  const check = new PackageCheck(workspace);
  const imports = [...steps.flatMap(importsOf), proof?.imports ?? {}, proof?.uses ?? {}];
  const findings = new Set([
    ...imports
      .flatMap(Object.entries<string[]>)
      .flatMap(([module, names]) => check.module(module, names)),
    ...steps.flatMap(filesOf).flatMap((path) => check.file(path)),
    ...steps.flatMap((step) =>
      step.kind === 'schematic' ? check.schematic(step.collection, step.name) : [],
    ),
  ]);
  if (findings.size === 0) return;
  throw new IntegrateError(
    'drift',
    [`The package has drifted from the recipe for ${library}:`, ...findings].join('\n'),
    `Update the recipe, or ask for an earlier release: fam-integrate add ${library}@VERSION`,
  );
}
