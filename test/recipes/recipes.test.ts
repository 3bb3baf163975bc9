import { describe, expect, test } from 'vitest';
import { describeStep } from '../../src/plan/describe-steps.js';
import { CATALOG, findEntry } from '../../src/recipes/catalog/index.js';
import { definitionFromPackage } from '../../src/recipes/from-package.js';
import { resolveOptions } from '../../src/recipes/options.js';
import { findOwnSchematic } from '../../src/recipes/own-schematic.js';
import { recipeSchema } from '../../src/recipes/schema.js';
import { upkeepSteps } from '../../src/recipes/upkeep.js';
import { readPackage } from '../../src/registry/contents.js';
import { dependencyVersion, readWorkspace } from '../../src/workspace/workspace.js';
import { application, bareWorkspace, folder } from '../support/files.js';

async function recipeOf(definition, files, installed) {
  const workspace = await readWorkspace(bareWorkspace(files, installed));
  const context = { workspace, version: '21.2.0', packages: ['it'], options: {}, offline: true };
  const recipe = recipeSchema.parse(definition.recipe(context));
  const upkeep = upkeepSteps(CATALOG, {
    workspace,
    versionOf: (name) => dependencyVersion(workspace, name),
  });
  return { ...recipe, lines: recipe.steps.map(describeStep), upkeep };
}

const withStyles = (...styles) => ({
  'angular.json': { projects: { shop: application({ styles }) } },
});

describe('tailwind', () => {
  const tailwind = findEntry(CATALOG, 'Tailwind');

  test.each(['scss', 'sass', 'less'])('gets a CSS entry of its own beside %s', async (style) => {
    const { lines } = await recipeOf(tailwind, {
      ...withStyles(`src/styles.${style}`),
      [`src/styles.${style}`]: '',
    });
    expect(lines).toContain('import tailwindcss in src/tailwind.css');
  });

  test('is not imported twice, even where a partial imports it', async () => {
    const files = {
      'src/styles.css': '@import "./base/all.css";',
      'src/base/all.css': '@import "tailwindcss";',
    };
    const { lines, upkeep } = await recipeOf(tailwind, files, { tailwindcss: '4.2.0' });
    expect(lines.join()).not.toContain('import');
    expect(upkeep).toMatchObject([
      { file: 'src/base/all.css', css: expect.stringContaining("'../../.integrate'") },
    ]);
  });

  test('ignores an import in a comment', async () => {
    const { lines } = await recipeOf(tailwind, {
      'src/styles.css': '/* @import "tailwindcss"; */',
    });
    expect(lines).toContain('import tailwindcss in src/styles.css');
  });

  test("joins the user's PostCSS config, in its form", async () => {
    const { steps } = await recipeOf(tailwind, {
      'postcss.config.json': { plugins: ['autoprefixer'] },
    });
    expect(steps[1]).toMatchObject({ file: 'postcss.config.json', listItem: true });
  });

  test('says which configs will be ignored', async () => {
    const { manualActions } = await recipeOf(tailwind, {
      'tailwind.config.js': '',
      'postcss.config.mjs': '',
    });
    expect(manualActions.map(({ what }) => what).join()).toMatch(
      /tailwind\.config\.js.*postcss\.config\.mjs/,
    );
  });

  test('refuses a webpack builder that would ignore it', async () => {
    const shop = application();
    shop.architect.build.builder = '@angular-devkit/build-angular:browser';
    const on = (version) =>
      recipeOf(
        tailwind,
        { 'angular.json': { projects: { shop } } },
        { '@angular-devkit/build-angular': version },
      );
    await expect(on('19.2.0')).rejects.toMatchObject({
      hint: expect.stringContaining('use-application-builder'),
    });
    await expect(on('20.1.0')).resolves.toHaveProperty('proof');
  });

  test('refuses to replace version 3', async () => {
    await expect(recipeOf(tailwind, {}, { tailwindcss: '3.4.0' })).rejects.toThrow(
      'Tailwind 3.4.0 is installed',
    );
  });

  test.each([
    ['20.2.14', true],
    ['21.0.0', true],
    ['21.2.14', false],
  ])('fixes the outlined field of Material %s: %s', async (version, isFixed) => {
    const installed = { tailwindcss: '4.2.0', '@angular/material': version };
    const { upkeep } = await recipeOf(
      tailwind,
      { 'src/styles.css': '@import "tailwindcss";' },
      installed,
    );
    expect(upkeep.some(({ css }) => css.includes('notch'))).toBe(isFixed);
  });
});

describe('material', () => {
  const material = findEntry(CATALOG, '@angular/material');

  test.each([
    [
      {
        ...withStyles('src/styles.scss'),
        'src/styles.scss': '@use "theme";',
        'src/_theme.scss': '@include mat.theme(());',
      },
    ],
    [withStyles('@angular/material/prebuilt-themes/azure-blue.css')],
  ])('adds no second theme', async (files) => {
    expect((await recipeOf(material, files, { '@angular/material': '21.2.0' })).lines).toEqual([
      'install it',
    ]);
  });

  test("leaves the user's own Google fonts in the page", async () => {
    const own = 'https://fonts.googleapis.com/css2?family=Lato';
    const { steps } = await recipeOf(material, { 'src/index.html': `<link href="${own}">` });
    const { addresses } = steps.find(({ kind }) => kind === 'remove-links');
    expect(addresses.filter((url) => own.startsWith(url))).toEqual([]);
  });
});

describe('a package outside the catalog', () => {
  const collection = { schematics: { setup: { aliases: ['ng-add'], schema: './schema.json' } } };
  const shipped = (manifest, files) =>
    readPackage(
      folder({ 'package.json': { name: 'acme', version: '1.0.0', ...manifest }, ...files }),
    );
  const registry = {
    contents: () =>
      shipped(
        { schematics: './collection.json' },
        {
          'collection.json': collection,
          'schema.json': { properties: { size: { type: 'number' } } },
        },
      ),
  };
  const dependencies = { '@acme/tools': '1.0.0' };

  test.each([
    [{ schematics: '@acme/tools/collection.json', dependencies }, {}],
    [
      { schematics: './collection', dependencies },
      { 'collection.json': { extends: ['other', '@acme/tools'] } },
    ],
  ])('has the schematic that it takes from a dependency', async (manifest, files) => {
    const schematic = await findOwnSchematic(await shipped(manifest, files), registry);
    expect(schematic.options).toMatchObject({ size: { type: 'number' } });
  });

  test('is just installed where it declares a collection and does not ship it', async () => {
    const contents = await shipped(
      { schematics: './schematics/collection.json', dependencies },
      { 'index.js': '' },
    );
    expect(await findOwnSchematic(contents, registry)).toBeUndefined();
    const trial = { uses: [], modules: ['acme'] };
    const derived = { installs: [], steps: [], actions: [], requires: [], trial };
    expect(await recipeOf(definitionFromPackage(contents, false, derived))).toMatchObject({
      lines: ['install it'],
      proof: { modules: ['acme'], expect: [] },
    });
  });
});

test('types options by their schema, and names what is allowed', () => {
  const known = {
    skipInstall: { type: 'boolean' },
    id: { type: 'string' },
    sizes: { type: 'array' },
    theme: { type: 'string', choices: ['dark'] },
  };
  expect(
    resolveOptions(
      'ui',
      { 'skip-install': 'False', id: '007', sizes: 's,m', theme: 'DARK' },
      known,
    ),
  ).toEqual({
    skipInstall: false,
    id: '007',
    sizes: ['s', 'm'],
    theme: 'dark',
  });
  expect(() => resolveOptions('ui', { theme: 'pink' }, known)).toThrow(
    '"pink" is not a value for ui.theme',
  );
  expect(() => resolveOptions('ui', { colour: 'pink' }, known)).toThrow(
    'ui has no option "colour"',
  );
});
