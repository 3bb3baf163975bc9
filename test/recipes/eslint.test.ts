import { join } from 'node:path';
import { ESLint } from 'eslint';
import { expect, test } from 'vitest';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { application, bareWorkspace, read, write } from '../support/files.js';
import { applyEdits, recipeIn } from '../support/recipes.js';

// Core rules take the place of Angular's, so that ESLint itself can say what applies.
const ANGULAR_ESLINT = `module.exports = {
  configs: {
    tsRecommended: [{ rules: { 'no-var': 'error', 'no-empty': 'error' } }],
    templateRecommended: [{ rules: { 'no-alert': 'error' } }],
    templateAccessibility: [],
  },
  processInlineTemplates: { preprocess: (text) => [text], postprocess: ([messages]) => messages },
};`;
const TEAM = "[{ ignores: ['**/made/'] }, { rules: { 'no-console': 'error', 'no-empty': 'off' } }]";

async function integrated(files, version) {
  const root = bareWorkspace(files);
  write(root, { 'node_modules/angular-eslint/index.js': ANGULAR_ESLINT });
  const workspace = await readWorkspace(root);
  const recipe = recipeIn(workspace, 'eslint', {}, version);
  await applyEdits(recipe.steps, workspace);
  const { lint } = (await readWorkspace(root)).project.targets;
  const hasSchematic = recipe.steps.some(({ kind }) => kind === 'schematic');
  return { root, recipe, hasSchematic, config: lint?.options.eslintConfig };
}

test.each([
  ['eslint.config.mjs', `export default ${TEAM};`],
  ['eslint.config.js', `module.exports = ${TEAM};`],
  ['eslint.config.cjs', `module.exports = Promise.resolve(${TEAM});`],
  ['apps/shop/eslint.config.mjs', `export default ${TEAM};`],
])("ng lint applies Angular's rules and those of %s, which win", async (file, text) => {
  const angular = { projects: { shop: application({}, 'apps/shop') } };
  const { root, config, hasSchematic } = await integrated({
    [file]: text,
    'angular.json': angular,
  });
  const eslint = new ESLint({ cwd: root, overrideConfigFile: config });
  const broken = async (path) => {
    const filePath = join(root, 'apps/shop', path);
    const [result] = await eslint.lintText('var a; if (a) {} console.log(alert());', {
      filePath,
      warnIgnored: false,
    });
    return result?.messages.map(({ ruleId }) => ruleId);
  };
  expect(await broken('a.ts')).toEqual(['no-var', 'no-console']);
  expect(await broken('a.html')).toEqual(['no-alert']);
  expect(await broken('made/a.ts')).toBeUndefined();
  expect([hasSchematic, read(root, file)]).toEqual([false, text]);
});

test.each([
  [{ 'eslint.config.ts': '' }, '22.0.0', 'angular.eslint.config.mts', 0],
  [
    { 'eslint.config.mjs': "import angular from 'angular-eslint';" },
    '22.0.0',
    'eslint.config.mjs',
    0,
  ],
  [{ '.eslintrc.yml': '' }, '20.0.0', 'angular.eslintrc.json', 0],
  [{ '.eslintrc.json': {} }, '22.0.0', 'angular.eslint.config.mjs', 1],
  [{ 'package.json': { eslintConfig: {} } }, '22.0.0', 'angular.eslint.config.mjs', 1],
])('no file shadows %j on %s', async (files, version, expected, actions) => {
  const { config, hasSchematic, recipe } = await integrated(files, version);
  expect([config, hasSchematic, recipe.manualActions.length]).toEqual([expected, false, actions]);
});

test('an app with no config gets the standard one', async () => {
  expect((await integrated({})).hasSchematic).toBe(true);
});
