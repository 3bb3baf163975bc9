import { posix } from 'node:path';
import { exportTargets } from '../code/exports.js';
import { isReadme, type PackageContents } from '../registry/contents.js';
import { escaped, listed } from '../system/text.js';
import type { Workspace } from '../workspace/workspace.js';
import type { RecipeDefinition } from './definition.js';
import type { ManualAction, ProofInput, RepairInput, StepInput } from './schema.js';
import { openSetupAction } from './open-setup-action.js';

function isScript(path: string): boolean {
  return ['.js', '.mjs', '.cjs'].includes(posix.extname(path));
}

/** Whether an app can import the package by its bare name. */
function hasEntryPoint({ manifest, paths }: PackageContents): boolean {
  if (manifest.exports !== undefined) {
    return [false, true].some((require) =>
      exportTargets(manifest.exports, '.', { browser: true, require, conditions: ['module'] }).some(
        isScript,
      ),
    );
  }
  const main = posix.normalize(manifest.module ?? manifest.main ?? 'index.js');
  const isSchematic = /(^|\/)schematics\//.test(main);
  return (
    !isSchematic &&
    [main, `${main}.js`, posix.join(main, 'index.js')].some(
      (path) => paths.has(path) && isScript(path),
    )
  );
}

/** What a library's docs and package say of its set-up. */
export interface Derivation {
  installs: StepInput[];
  steps: StepInput[];
  proof?: ProofInput;
  repairs: RepairInput[];
  unknowns: ManualAction[];
  /** The root providers that its package exports. */
  offers: string[];
  /** For where the app does not work with the docs' placeholders. */
  withoutPlaceholders?: Derivation;
  /** Libraries of the catalog. */
  requires: string[];
}

const NOTHING: Derivation = {
  installs: [],
  steps: [],
  repairs: [],
  unknowns: [],
  offers: [],
  requires: [],
};

/** A repository's front page shows the README, which the package itself supplies at the exact version. */
export function homepageOf({ manifest: { homepage }, texts }: PackageContents): string[] {
  const repeatsReadme =
    [...texts.keys()].some(isReadme) &&
    /^https?:\/\/(www\.)?github\.com\/[^/]+\/[^/]+\/?(#.*)?$/.test(homepage ?? '');
  return homepage && !repeatsReadme ? [homepage] : [];
}

function unconfigured(name: string, offers: readonly string[]): ManualAction {
  const exported =
    offers.length > 0 ? ` It exports ${listed(offers.map((offer) => `${offer}(…)`))}.` : '';
  return openSetupAction(
    name,
    `Add the providers, styles and assets that it needs, if any: the docs that were read show none.${exported}`,
    'A missing provider throws NG0201; missing styles show no error.',
  );
}

/** An app that has the package and refers to it has had its schematic, or its author's own set-up. */
function signOfSetUp(name: string, { dependencies }: Workspace): string | undefined {
  return dependencies.has(name) ? `(?:['"~]|node_modules/)${escaped(name)}['"/]` : undefined;
}

/** For a library that has no written recipe: its own `ng-add`, then what its docs add to that. */
export function definitionFromPackage(
  contents: PackageContents,
  hasSchematic: boolean,
  derived: Derivation = NOTHING,
): RecipeDefinition {
  const { name, description, 'ng-add': ngAdd } = contents.manifest;
  const temporary = hasSchematic && ngAdd?.save === false;
  const dev = temporary || ngAdd?.save === 'devDependencies';
  const { installs, steps: fromDocs, proof, repairs, unknowns, requires } = dev ? NOTHING : derived;
  const isDerived = installs.length + fromDocs.length > 0 || proof !== undefined;
  const source = hasSchematic ? 'schematic' : isDerived ? 'docs' : 'install-only';
  const next = hasSchematic ? isDerived && derived : derived.withoutPlaceholders;
  const imported = !dev && hasEntryPoint(contents) ? [name] : [];
  return {
    name,
    package: name,
    source,
    summary: description ?? '',
    requires,
    runsOwnSchematic: hasSchematic,
    secondTry: next ? definitionFromPackage(contents, false, next) : undefined,
    docs: () => [],
    recipe: ({ workspace, packages, options }) => ({
      steps: [
        { kind: 'install', packages, dev },
        ...(hasSchematic
          ? [
              {
                kind: 'schematic' as const,
                collection: name,
                options,
                unless: signOfSetUp(name, workspace),
              },
            ]
          : []),
        ...(temporary && !workspace.dependencies.has(name)
          ? [{ kind: 'uninstall' as const, packages: [name] }]
          : []),
        // A schematic chooses its own versions of what it installs.
        ...installs.map((step) =>
          hasSchematic && step.kind === 'install' ? { ...step, keepsInstalled: true } : step,
        ),
        ...fromDocs,
      ],
      proof: proof ?? (imported.length > 0 ? { modules: imported } : undefined),
      repairs,
      notes:
        source === 'install-only'
          ? ['Its docs show no set-up that could be checked: it is installed, not configured.']
          : [],
      manualActions:
        source === 'install-only'
          ? [...unknowns, unconfigured(name, derived.offers)].slice(0, Math.max(unknowns.length, 1))
          : unknowns,
    }),
  };
}
