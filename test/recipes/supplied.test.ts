import { expect, test } from 'vitest';
import { plan } from '../../src/index.js';
import { parseRequests } from '../../src/plan/requests.js';
import { resolveLibraries } from '../../src/plan/resolve.js';
import { checkSpelling } from '../../src/plan/spelling.js';
import { CATALOG } from '../../src/recipes/catalog/index.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { withOwnHome } from '../support/docs.js';
import { bareWorkspace, folder, read, write } from '../support/files.js';
import { registryOf } from '../support/registry.js';

withOwnHome();

const MAIN = { 'src/main.ts': 'bootstrapApplication(App, { providers: [] });' };
const creating = (file, more = {}) => ({
  package: 'acme',
  steps: [{ kind: 'file', file, text: 'a' }],
  ...more,
});
const acme = (manifest = {}, files = {}) =>
  folder({ 'package.json': { name: 'acme', version: '1.0.0', ...manifest }, ...files });

async function planned(cwd, library, options = {}) {
  const { libraries, error } = await plan({ cwd, libraries: [library], offline: true, ...options });
  return { ...libraries.at(-1), error };
}

test("--recipe wins over the team's, and that over the package's own", async () => {
  const [cwd, library] = [
    bareWorkspace(),
    acme({ 'fam-integrate': './recipe.json' }, { 'recipe.json': creating('own.txt') }),
  ];
  const lastStep = async (options) => (await planned(cwd, library, options)).steps.at(-1);
  expect(await lastStep()).toBe('create own.txt');
  write(cwd, {
    '.integrate/recipes/acme.json': Buffer.from(
      `\ufeff// ours\r\n${JSON.stringify(creating('team.txt'))}`,
      'utf16le',
    ),
    'mine.json': creating('mine.txt'),
  });
  expect(await lastStep()).toBe('create team.txt');
  expect(await lastStep({ recipe: ['mine.json'] })).toBe('create mine.txt');
});

test('every command is shown in the plan, also one that only a repair runs', async () => {
  const command = (...args) => ({ kind: 'command', command: 'node', args });
  const recipe = {
    package: 'acme',
    steps: [command('a b')],
    repairs: [{ when: 'x', says: 'y', steps: [command('c')] }],
  };
  expect(await planned(bareWorkspace(), acme(), { recipe: [recipe] })).toMatchObject({
    recipe: 'supplied',
    steps: [
      expect.stringContaining('install'),
      "run the command: node 'a b'",
      'as a repair, run the command: node c',
    ],
  });
});

test.each([
  [creating('../up.txt'), 'outside the workspace'],
  [creating('src/../../up.txt'), 'outside the workspace'],
  [creating('/etc/up.txt'), 'outside the workspace'],
  [creating('a\\..\\.GIT\\hooks\\pre-commit'), 'in .git'],
  [
    { package: 'acme', steps: [{ kind: 'secret', name: 'KEY', value: 'abc' }] },
    'holds the value of KEY',
  ],
  [{ package: 'acme', steps: [{ kind: 'provide' }] }, 'r.json, line 5: steps.0.kind'],
  [{ package: 'acme', formatVersion: 2 }, 'newer'],
])('refuses the recipe %j before anything is installed', async (recipe, cause) => {
  const { error } = await planned(bareWorkspace({ 'r.json': recipe }), acme(), {
    recipe: ['r.json'],
  });
  expect(error).toMatchObject({ code: 'invalid-recipe', message: expect.stringContaining(cause) });
});

test('refuses a recipe in a legacy code page', async () => {
  const recipe = Buffer.from('{ "package": "acme", "steps": [], "notes": ["Größe"] }', 'latin1');
  const { error } = await planned(bareWorkspace({ 'r.json': recipe }), acme(), {
    recipe: ['r.json'],
  });
  expect(error).toMatchObject({ code: 'invalid-recipe', hint: 'Save it as UTF-8.' });
});

test('a derived recipe is saved, gives the same steps from there, and is never saved over', async () => {
  const cwd = bareWorkspace(MAIN);
  const library = acme(
    { types: 'index.d.ts' },
    {
      'index.d.ts': 'export declare function provideAcme(): Provider[];',
      'README.md': '## Setup\n```ts\nprovideAcme()\n```',
    },
  );
  const first = await planned(cwd, library, { saveRecipe: true });
  expect(first).toMatchObject({
    recipe: 'docs',
    savedRecipe: '.integrate/recipes/acme.json',
    sources: { [first.steps[1]]: 'README.md, "Setup"' },
  });
  const saved = read(cwd, first.savedRecipe);
  expect(saved).not.toContain(library);
  expect(await planned(cwd, library, { saveRecipe: true })).toMatchObject({
    recipe: 'supplied',
    steps: first.steps,
  });
  expect(read(cwd, first.savedRecipe)).toBe(saved);
});

test('a typo gets a suggestion even if a package has that name, unless that package is well established', async () => {
  const many = Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`1.0.${at}`, {}]));
  const sources = {
    catalog: CATALOG,
    registry: registryOf({ tailwnd: { '1.0.0': {} }, primeno: many, swr: { '1.0.0': {} } }),
  };
  await expect(checkSpelling('tailwnd', sources)).rejects.toMatchObject({
    message: expect.stringContaining('mean tailwind?'),
    hint: expect.stringContaining('tailwnd@latest'),
  });
  await expect(checkSpelling('matreal', sources)).rejects.toThrow('mean material?');
  expect([await checkSpelling('primeno', sources), await checkSpelling('swr', sources)]).toEqual([
    'primeng',
    undefined,
  ]);
});

test('a release that does not fit is refused, unless it is named exactly', async () => {
  const sources = {
    catalog: [],
    registry: registryOf({ old: { '1.0.0': { '@angular/core': '^18' } } }),
  };
  const resolve = async (word) =>
    resolveLibraries(
      await readWorkspace(bareWorkspace()),
      await parseRequests([word], '.', sources),
      sources,
    );
  await expect(resolve('old@^1')).rejects.toMatchObject({
    message: expect.stringContaining('^18'),
    hint: expect.stringContaining('add old@1.0.0'),
  });
  expect(await resolve('old@1.0.0')).toMatchObject([{ overridden: ['@angular/core'] }]);
});
