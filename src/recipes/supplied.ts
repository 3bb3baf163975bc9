import { existsSync, readdirSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import semver from 'semver';
import { z } from 'zod';
import type { PackageContents } from '../registry/contents.js';
import { IntegrateError } from '../system/errors.js';
import { isJsonObject, lineOf, parseJson, refuseDeepNesting, valueAt } from '../system/json.js';
import { readTextFile } from '../system/text-file.js';
import { installedPath } from '../workspace/module-paths.js';
import { RECIPES_FOLDER } from '../workspace/records.js';
import type { RecipeDefinition } from './definition.js';
import { recipeSchema, type Recipe, type StepInput } from './schema.js';

export const FORMAT_VERSION = 1;
/** The key of package.json that holds a package's own recipe, or the path of one. */
const PACKAGE_KEY = 'fam-integrate';
const VERBATIM_KEYS = ['value', 'json', 'post', 'options', 'text', 'reply', 'style'];
const GUIDE = 'See node_modules/@fam/integrate/recipe.schema.json.';

const range = z
  .string()
  .refine((text) => semver.validRange(text) !== null, 'Give a range such as ^2.0.0');

export const recipeFileSchema = z
  .strictObject({
    $schema: z.string().optional(),
    formatVersion: z.literal(FORMAT_VERSION).optional(),
    package: z
      .string()
      .regex(/^(@[\w~][\w.~-]*\/)?[\w~][\w.~-]*$/, 'Give a package name')
      .describe('It is installed before the steps, with the peers that the app lacks.'),
    name: z
      .string()
      .regex(/^[@\w][\w@./-]*$/)
      .optional()
      .describe("What `add` calls it. Default: the package's name."),
    summary: z.string().optional(),
    versions: range.optional().describe('The releases that the recipe is written for.'),
    angular: range.optional(),
    dev: z.boolean().optional().describe('Install the package as a development dependency.'),
    requires: z.array(z.string()).optional().describe('Libraries to integrate first.'),
    docs: z.array(z.string()).optional().describe('The URLs of its docs.'),
    ...recipeSchema.shape,
    steps: recipeSchema.shape.steps.default([]),
  })
  .meta({ title: 'A recipe for @fam/integrate' });

function invalid(label: string, cause: string, hint: string = GUIDE): IntegrateError {
  return new IntegrateError('invalid-recipe', `${label}: ${cause}`, hint);
}

function refuseUnsafe({ steps, repairs, variants = [] }: Recipe, label: string): void {
  for (const step of [...steps, ...[...repairs, ...variants].flatMap((rule) => rule.steps)]) {
    const path = 'file' in step ? posix.normalize(step.file.replaceAll('\\', '/')) : '';
    if (/^(\/|[a-z]:|\.\.(\/|$))|(^|\/)\.git(\/|$)/i.test(path)) {
      throw invalid(
        label,
        `${path} is outside the workspace or in .git, where no step may write.`,
        'Give a path in the workspace.',
      );
    }
    if (step.kind === 'secret' && step.value)
      throw invalid(
        label,
        `it holds the value of ${step.name}.`,
        'Leave the value out, and put it into .env.',
      );
  }
}

/** `text` is the file that the value was read from, for line numbers. */
export function definitionFrom(given: unknown, label: string, text?: string): RecipeDefinition {
  refuseDeepNesting(given, label);
  const version = valueAt(given, ['formatVersion']);
  if (typeof version === 'number' && version > FORMAT_VERSION)
    throw invalid(
      label,
      `its format, ${version}, is newer than this release reads.`,
      'Update @fam/integrate.',
    );
  const parsed = recipeFileSchema.safeParse(given);
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues as [z.core.$ZodIssue];
    const place = path.filter((key) => typeof key !== 'symbol');
    throw invalid(
      text === undefined ? label : `${label}, line ${lineOf(text, place)}`,
      `${place.join('.') || 'the recipe'}: ${message}.`,
    );
  }
  const {
    package: name,
    summary = '',
    versions,
    angular,
    dev = false,
    requires,
    docs = [],
    steps,
    proof,
    repairs,
    variants,
    manualActions,
    notes,
  } = parsed.data;
  const recipe = { steps, proof, repairs, variants, manualActions, notes };
  refuseUnsafe(recipe, label);
  return {
    name: (parsed.data.name ?? name).toLowerCase(),
    package: name,
    source: 'supplied',
    summary,
    versions,
    angular,
    requires,
    docs: () => docs,
    recipe: ({ packages }) => ({
      ...recipe,
      steps: [{ kind: 'install', packages, dev } satisfies StepInput, ...steps],
      notes: [`Its recipe is ${label}.`, ...notes],
    }),
  };
}

function definitionIn(path: string, label: string): RecipeDefinition {
  const { text, encoding } = readTextFile(path) ?? {};
  if (text === undefined)
    throw invalid(label, 'there is no such file.', 'Give the path of a JSON recipe.');
  // Its text is copied into other files, and its code page is unknown.
  if (encoding === 'latin1')
    throw invalid(label, 'it is not saved as Unicode.', 'Save it as UTF-8.');
  return definitionFrom(parseJson(text, label), label, text);
}

/** Loads the recipes given to a run. Each is a file path or a recipe object. */
export function givenRecipes(
  recipes: readonly (string | object)[],
  cwd: string,
): RecipeDefinition[] {
  return recipes.map((recipe) =>
    typeof recipe === 'string'
      ? definitionIn(resolve(cwd, recipe), recipe)
      : definitionFrom(recipe, 'the one that was given'),
  );
}

export function teamRecipes(root: string): RecipeDefinition[] {
  const folder = join(root, RECIPES_FOLDER);
  const files = existsSync(folder)
    ? readdirSync(folder)
        .filter((name) => /\.json$/i.test(name))
        .sort()
    : [];
  return files.map((name) => definitionIn(join(folder, name), `${RECIPES_FOLDER}/${name}`));
}

export function recipeInPackage({
  manifest,
  texts,
}: PackageContents): RecipeDefinition | undefined {
  const given = valueAt(manifest, [PACKAGE_KEY]);
  if (given === undefined) return undefined;
  const label = `the one in ${manifest.name}`;
  const text = typeof given === 'string' ? texts.get(posix.normalize(given)) : undefined;
  const recipe = text === undefined ? given : parseJson(text, label);
  if (!isJsonObject(recipe))
    throw invalid(
      manifest.name,
      `"${PACKAGE_KEY}" in its package.json is neither a recipe nor the path of one.`,
      'Give a recipe of your own with --recipe.',
    );
  return definitionFrom({ ...recipe, name: manifest.name, package: manifest.name }, label);
}

/** JSON without empty or false values, which the schema restores as defaults. */
export function compactJson(file: object): string {
  const isEmpty = (value: unknown): boolean =>
    value === '' ||
    value === false ||
    (typeof value === 'object' && value !== null && Object.keys(value).length === 0);
  const compact = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(compact);
    if (!isJsonObject(value)) return value;
    const kept = Object.entries(value).flatMap(([key, inner]) =>
      VERBATIM_KEYS.includes(key) ? [[key, inner]] : isEmpty(inner) ? [] : [[key, compact(inner)]],
    );
    return Object.fromEntries(kept);
  };
  return `${JSON.stringify(compact(file), null, 2)}\n`;
}

/** A recipe as a file that `--recipe` and the team's folder take, without the library's own install. */
export function recipeText(
  named: Pick<RecipeDefinition, 'name' | 'package'>,
  requires: readonly string[],
  { steps, proof, repairs, manualActions }: Recipe,
  root?: string,
): string {
  const schema = '@fam/integrate/recipe.schema.json';
  const installed = root === undefined ? undefined : installedPath(root, schema);
  const own = steps.find((step) => step.kind === 'install');
  return compactJson({
    $schema: `../../${installed ?? `node_modules/${schema}`}`,
    formatVersion: FORMAT_VERSION,
    ...named,
    dev: own?.dev,
    requires,
    steps: steps.filter((step) => step !== own),
    proof,
    repairs,
    manualActions,
  });
}
