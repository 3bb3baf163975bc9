import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { IntegrateError } from '../system/errors.js';
import { readJson, valueAt } from '../system/json.js';
import { dependencyVersion, type Workspace } from '../workspace/workspace.js';
import { installedPackage, packageDirectory } from '../workspace/packages.js';
import { entryFile, exportedNames } from './exports.js';
import type { Imports, Recipe, Step } from './schema.js';

const NAMED_IMPORT = /^(?:import|export) (?:type )?\{([^}]*)\} from '([^']+)'/gm;
const ANY_IMPORT = /(?:\bfrom |\bimport[ (])'([^']+)'/g;

/** What the code of a new file imports. Recipes write it in one style. */
function importsIn(text: string): Imports[] {
  const modules = [...text.matchAll(ANY_IMPORT)].map(([, module = '']) => ({ [module]: [] }));
  const names = [...text.matchAll(NAMED_IMPORT)].map(([, list = '', module = '']) => ({
    [module]: list
      .split(',')
      .map((item) => item.trim().replace(/^type /, ''))
      .filter(Boolean),
  }));
  return [...modules, ...names];
}

function importsOf(step: Step): Imports[] {
  if ('imports' in step) return [step.imports];
  return step.kind === 'file' && step.file.endsWith('.ts') ? importsIn(step.text) : [];
}

function filesOf(step: Step): string[] {
  if (step.kind === 'stylesheet') return [step.path];
  if (step.kind === 'css-import') return [step.module];
  const input = step.kind === 'json' ? valueAt(step.value, ['input']) : undefined;
  return typeof input === 'string' ? [input] : [];
}

class PackageCheck {
  constructor(private readonly workspace: Workspace) {}

  /** Only what the app names is checked: a later step may install the rest. */
  private locate(
    specifier: string,
  ): { folder: string; subpath: string; label: string } | undefined {
    const [, name = '', rest = ''] =
      /^(?:node_modules\/)?((?:@[^/]+\/)?[^/]+)(.*)/.exec(specifier) ?? [];
    const version = dependencyVersion(this.workspace, name);
    const folder = version && packageDirectory(this.workspace.root, name);
    return folder ? { folder, subpath: `.${rest}`, label: `${name} ${version}` } : undefined;
  }

  module(specifier: string, wanted: readonly string[]): string[] {
    const place = this.locate(specifier);
    if (!place) return [];
    const file = entryFile(place.folder, place.subpath);
    if (!file) return [`${place.label} has no module ${specifier}.`];
    const names = wanted.length > 0 ? exportedNames(file) : undefined;
    return wanted
      .map((name) => name.replace(/ as .*/, ''))
      .filter((name) => name !== '*' && names?.has(name) === false)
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
    // A collection that lives in another package, or builds on one, is left to the run.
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
