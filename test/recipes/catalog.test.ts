import { expect, test } from 'vitest';
import { list } from '../../src/commands/list.js';
import { chooseFromGroup } from '../../src/plan/groups.js';
import { parseRequests } from '../../src/plan/requests.js';
import { resolveLibraries } from '../../src/plan/resolve.js';
import { CATALOG } from '../../src/recipes/catalog/index.js';
import { assertsBehavior } from '../../src/recipes/schema.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { SETUP_PARTS } from '../support/catalog.js';
import { application, bareWorkspace, folder } from '../support/files.js';
import { recipeOf } from '../support/recipes.js';
import { registryOf } from '../support/registry.js';

async function resolved(words, packages, installed, files) {
  const sources = { catalog: CATALOG, registry: registryOf(packages) };
  const workspace = await readWorkspace(bareWorkspace(files, installed));
  return resolveLibraries(workspace, await parseRequests(words, '.', sources), sources);
}

const chosen = (libraries) =>
  libraries
    .flatMap(({ release, peers }) => [release, ...peers])
    .map(({ name, version }) => `${name}@${version}`);

test('every entry asserts behaviour, and has a test that breaks its setup', async () => {
  expect(Object.keys(SETUP_PARTS).sort()).toEqual(CATALOG.map(({ name }) => name));
  for (const { name } of CATALOG)
    expect(assertsBehavior((await recipeOf(name)).proof), name).toBe(true);
});

test('a placeholder has a manual action, and a real value none', async () => {
  const actionsWith = async (options) =>
    JSON.stringify((await recipeOf('auth0', options)).manualActions);
  expect(await actionsWith({ domain: 'a.example' })).toContain(
    'Set clientId in src/app/auth0.config.ts',
  );
  expect(await actionsWith({ domain: 'a.example', clientId: 'b' })).not.toContain('Set ');
});

test.each(['sb_secret_abc', `a.${Buffer.from('{"role":"service_role"}').toString('base64url')}.b`])(
  'a secret key is refused as a client setting: %s',
  async (key) => {
    await expect(recipeOf('supabase', { key })).rejects.toMatchObject({ code: 'secret-leak' });
  },
);

test('spartan adds no Preflight to an app that has Tailwind without it', async () => {
  const variantsWith = async (module) => {
    const { variants } = await recipeOf(
      'spartan',
      {},
      {
        'angular.json': { projects: { shop: application({ styles: ['src/styles.css'] }) } },
        'src/styles.css': `@import '${module}';`,
      },
    );
    return variants.flatMap(({ when, steps }) => [when, steps[0].module]);
  };
  expect(await variantsWith('tailwindcss/utilities.css')).toEqual([
    'reset',
    'tailwindcss/preflight.css',
  ]);
  expect(await variantsWith('tailwindcss')).toEqual([]);
});

test('a library that the app has set up is only installed and proved', async () => {
  const { steps, proof } = await recipeOf(
    'ngrx-store',
    {},
    { 'src/state.ts': 'StoreModule.forRoot({})' },
  );
  expect([steps.map(({ kind }) => kind), proof.expect.length]).toEqual([['install'], 1]);
});

test("translations go among the app's own assets, and the proof reads a key that is there", async () => {
  const files = {
    'angular.json': { projects: { shop: application({ assets: ['src/assets'] }) } },
    'src/assets/i18n/de.json': { greeting: 'Hallo {{ name }}', menu: { home: 'Start' } },
  };
  const { steps, proof } = await recipeOf('ngx-translate', { langs: 'de, en' }, files);
  expect(JSON.stringify(steps)).toMatch(/src\/assets\/i18n\/en.json.*prefix: 'assets\/i18n\/'/);
  expect([proof.run, proof.expect[0].text]).toEqual([
    expect.stringContaining("'menu.home'"),
    'Start',
  ]);
  await expect(recipeOf('transloco', { langs: '../x' })).rejects.toThrow(
    'not a list of language codes',
  );
});

test('firebase is AngularFire where a release fits, else the SDK with the reason', async () => {
  const packages = (angular) => ({
    '@angular/fire': { '20.1.0': { '@angular/core': angular } },
    firebase: { '12.0.0': {} },
  });
  expect(chosen(await resolved(['firebase'], packages('^21')))).toEqual(['@angular/fire@20.1.0']);
  const [sdk] = await resolved(['@angular/fire'], packages('^20'));
  expect(sdk).toMatchObject({
    request: { name: 'firebase' },
    release: { name: 'firebase' },
    skippedRelease: { reason: expect.stringContaining('^20') },
  });
  expect(chosen(await resolved(['firebase'], packages('^21'), { firebase: '11.5.0' }))).toEqual([
    'firebase@11.5.0',
  ]);
});

test('takes one consistent set where the registry has some packages a release ahead', async () => {
  const both = { '5.1.0': {}, '5.2.0': {} };
  const packages = {
    '@taiga-ui/core': both,
    '@taiga-ui/kit': both,
    '@taiga-ui/icons': { '5.1.0': {} },
    less: { '4.2.0': {} },
    '@fontsource/manrope': { '5.0.0': {} },
  };
  const taiga = chosen(await resolved(['taiga-ui'], packages)).filter((spec) =>
    spec.includes('taiga'),
  );
  expect(taiga).toEqual(['@taiga-ui/core@5.1.0', '@taiga-ui/kit@5.1.0', '@taiga-ui/icons@5.1.0']);
});

test('names the release that fixes it, where the builder asks for a patch that the registry lacks', async () => {
  const wants = (range) => ({ '@angular/ssr': range });
  const packages = {
    '@angular/ssr': { '21.2.0': {} },
    '@angular/platform-server': { '21.2.0': {} },
    '@angular/build': { '21.2.0': wants('^21.2.0'), '21.2.1': wants('^21.2.1') },
  };
  const installed = { '@angular/build': { version: '21.2.1', peerDependencies: wants('^21.2.1') } };
  await expect(resolved(['ssr'], packages, installed)).rejects.toMatchObject({
    hint: expect.stringContaining('npm add @angular/build@21.2.0'),
  });
});

test('auth offers its choices to a person, and refuses a script that names none', async () => {
  expect(
    await chooseFromGroup('Auth', CATALOG, { answers: [], ask: async ({ choices }) => choices[2] }),
  ).toBe('oidc');
  await expect(chooseFromGroup('auth', CATALOG, { answers: [] })).rejects.toThrow(
    /auth0: [^]*firebase: [^]*oidc: /,
  );
});

test('list says what fits and what is integrated, and works outside a workspace', async () => {
  const manifest = {
    integrations: [{ name: 'firebase', package: 'firebase', version: '12.0.0' }, { name: 'quill' }],
  };
  const cwd = bareWorkspace(
    { 'PROJECT_MANIFEST.json': manifest },
    { '@angular/core': '19.2.0', firebase: '12.0.0' },
  );
  const { libraries } = await list({ cwd });
  expect(libraries.filter(({ integrated }) => integrated).map(({ name }) => name)).toEqual([
    'firebase',
  ]);
  expect(libraries.filter(({ fits }) => !fits)).toMatchObject([
    { name: 'spartan', reason: 'needs Angular >=20' },
  ]);
  expect((await list({ cwd: folder() })).libraries).toHaveLength(30);
});
