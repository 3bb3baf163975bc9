import type { PackageContents } from '../registry/contents.js';
import { escaped } from '../system/text.js';
import type { Workspace } from '../workspace/workspace.js';
import type { RecipeDefinition } from './definition.js';
import type { ManualAction, StepInput } from './schema.js';
import type { Trial } from './trial.js';

/** What a library's package and docs say of its setup. */
export interface Derivation {
  installs: StepInput[];
  steps: StepInput[];
  actions: ManualAction[];
  /** Libraries of the catalog. */
  requires: string[];
  trial?: Trial;
  /** For where the app does not work with its providers: with fewer options, and last by hand. */
  fallback?: Derivation | undefined;
}

const NOTHING: Derivation = { installs: [], steps: [], actions: [], requires: [] };

/** An app that has the package and refers to it has had its schematic, or its author's own setup. */
function signOfSetUp(name: string, { dependencies }: Workspace): string | undefined {
  return dependencies.has(name) ? `(?:['"~]|node_modules/)${escaped(name)}['"/]` : undefined;
}

/** For a library that has no written recipe: its own `ng-add`, then what was derived beyond that. */
export function definitionFromPackage(
  contents: PackageContents,
  hasSchematic: boolean,
  derived: Derivation,
): RecipeDefinition {
  const { name, description, 'ng-add': ngAdd } = contents.manifest;
  const temporary = hasSchematic && ngAdd?.save === false;
  const dev = temporary || ngAdd?.save === 'devDependencies';
  const { installs, steps, actions, requires, trial } = dev ? NOTHING : derived;
  const { uses = [], modules = [] } = trial ?? {};
  // A declaration that the package has no types says nothing of its setup.
  const wiring = steps.filter((step) => step.kind !== 'file' || !step.file.endsWith('.d.ts'));
  const isDerived = installs.length + wiring.length + uses.length > 0;
  const source = hasSchematic ? 'schematic' : isDerived ? 'docs' : 'install-only';
  const next = hasSchematic ? isDerived && derived : derived.fallback;
  return {
    name,
    package: name,
    source,
    summary: description ?? '',
    requires,
    runsOwnSchematic: hasSchematic,
    trial,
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
        ...[...installs, ...steps].map((step) =>
          hasSchematic && step.kind === 'install' ? { ...step, keepsInstalled: true } : step,
        ),
      ],
      proof: uses[0]?.proof ?? (modules.length > 0 ? { modules } : undefined),
      notes:
        source === 'install-only'
          ? ['Neither its package nor its docs show a setup, so it is only installed.']
          : [],
      manualActions: actions,
    }),
  };
}
