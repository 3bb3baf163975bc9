import { posix } from 'node:path';
import { isJsonObject } from '../system/json.js';
import { isReadme, type PackageContents } from '../registry/contents.js';
import type { RecipeDefinition, RecipeSource } from './definition.js';
import type { StepInput } from './schema.js';

function exportsScript(target: unknown): boolean {
  if (typeof target === 'string') return /\.[cm]?js$/.test(target);
  if (Array.isArray(target)) return target.some(exportsScript);
  if (!isJsonObject(target)) return false;
  const conditions = ['.', 'browser', 'module', 'import', 'require', 'default'];
  return conditions.some((key) => exportsScript(target[key]));
}

/** Whether an app can import the package by its bare name. */
function hasEntryPoint({ manifest, paths }: PackageContents): boolean {
  if (manifest.exports !== undefined) return exportsScript(manifest.exports);
  const main = posix.normalize(manifest.module ?? manifest.main ?? 'index.js');
  const isSchematic = /(^|\/)schematics\//.test(main);
  return (
    !isSchematic &&
    [main, `${main}.js`, posix.join(main, 'index.js')].some(
      (path) => paths.has(path) && exportsScript(path),
    )
  );
}

/** For a library outside the catalog: its own `ng-add` schematic, or else just the install. */
export function definitionFromPackage(
  contents: PackageContents,
  hasSchematic: boolean,
): {
  definition: RecipeDefinition;
  source: RecipeSource;
} {
  const { name, description, homepage, 'ng-add': ngAdd } = contents.manifest;

  const temporary = hasSchematic && ngAdd?.save === false;
  const dev = temporary || ngAdd?.save === 'devDependencies';
  // That page shows the README, which the package itself supplies at the exact version.
  const repeatsReadme =
    [...contents.texts.keys()].some(isReadme) &&
    /^https?:\/\/(www\.)?github\.com\/[^/]+\/[^/]+\/?(#.*)?$/.test(homepage ?? '');

  const definition: RecipeDefinition = {
    name,
    package: name,
    summary: description ?? '',
    runsOwnSchematic: hasSchematic,
    docs: () => (homepage && !repeatsReadme ? [homepage] : []),
    recipe: ({ workspace, packages, options }) => {
      const steps: StepInput[] = [{ kind: 'install', packages, dev }];
      if (hasSchematic) steps.push({ kind: 'schematic', collection: name, options });
      if (temporary && !workspace.dependencies.has(name)) {
        steps.push({ kind: 'uninstall', packages: [name] });
      }
      return {
        steps,
        proof: !dev && hasEntryPoint(contents) ? { modules: [name] } : undefined,
        notes: hasSchematic
          ? []
          : ['It ships no ng-add schematic: it is installed, not configured.'],
        manualActions: hasSchematic
          ? []
          : [
              {
                when: `Before you use ${name}`,
                what: 'Add the providers, styles and assets that its docs ask for, if any.',
                errorIfSkipped: 'A missing provider throws NG0201; missing styles show no error.',
                verification: 'The first example of its docs works in your app.',
              },
            ],
      };
    },
  };
  return { definition, source: hasSchematic ? 'schematic' : 'install-only' };
}
