import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { unlinkUnused } from '../../dist/src/apply/adapt/hoisted.js';
import { commitFirst } from '../../scripts/lib/apps.mjs';
import { application, bareWorkspace, folder, git, read, write } from '../support/files.js';
import { apply, installer } from '../support/steps.js';

const OPTIONS = ['projects', 'shop', 'architect', 'build', 'options'];
const listItem = (option, value) => ({
  kind: 'json',
  file: 'angular.json',
  path: [...OPTIONS, option],
  value,
  listItem: true,
});
const targetsIn = (root) => JSON.parse(read(root, 'angular.json')).projects.shop.architect;

function config(options, configurations = {}, forTests = undefined) {
  const shop = application(options);
  Object.assign(shop.architect.build.configurations, configurations);
  if (forTests) shop.architect.test = { options: forTests };
  return { version: 1, projects: { shop } };
}

describe('each build configuration', () => {
  const ICONS = { glob: '**/*', input: 'node_modules/kit/icons', output: 'icons' };
  const others = [
    { staging: { assets: ['src/a'], scripts: ['src/own.js'], polyfills: 'src/polyfills.ts' } },
    { assets: [], polyfills: ['zone.js/testing'] },
  ];
  const expectAll = ({ build, test: { options } }) => {
    expect(build.configurations).toEqual({
      production: {},
      staging: {
        assets: ['src/a', ICONS],
        scripts: ['src/own.js', 'kit.js'],
        polyfills: ['src/polyfills.ts', 'kit/init'],
      },
    });
    expect(options).toEqual({ assets: [ICONS], polyfills: ['zone.js/testing', 'kit/init'] });
  };

  test("gets a step's assets, scripts and polyfills where it has its own, as tests do", async () => {
    const root = bareWorkspace({ 'angular.json': config({}, ...others) });
    const steps = [
      listItem('assets', ICONS),
      listItem('scripts', 'kit.js'),
      listItem('polyfills', 'kit/init'),
    ];
    await apply(root, [...steps, ...steps]);
    expectAll(targetsIn(root));
  });

  test('gets those that an installer lists', async () => {
    const root = bareWorkspace({ 'angular.json': config({}, ...others) });
    const gained = { assets: [ICONS], scripts: ['kit.js'], polyfills: ['kit/init'] };
    await apply(root, [installer({ 'angular.json': config(gained, ...others) })]);
    expectAll(targetsIn(root));
  });

  test("gets an installer's stylesheet and rules, and none of another's styles", async () => {
    const partner = { partner: { styles: ['src/partner.scss'] } };
    const own = "@use 'kit' as k;\n@use 'brand';\nbody { --main: 1; }\n";
    const root = bareWorkspace({
      'angular.json': config({ styles: ['src/styles.scss'] }, partner),
      'src/styles.scss': own,
      'src/partner.scss': '',
    });
    await apply(root, [
      installer({
        'angular.json': config({ styles: ['kit/base.css', 'src/styles.scss'] }, partner),
        'src/styles.scss': `${own}html { @include k.theme(); }\n`,
      }),
    ]);
    const { options, configurations } = targetsIn(root).build;
    const [base, rules, last] = configurations.partner.styles;
    expect([base, last, options.styles.length]).toEqual(['kit/base.css', 'src/partner.scss', 2]);
    expect(read(root, rules).replace(/^.*\n/, '')).toBe(
      "@use 'kit' as k;\n\nhtml { @include k.theme(); }\n",
    );
  });
});

describe('a file that an installer puts into public', () => {
  const written = { 'public/manifest.webmanifest': '{}', 'public/icons/a.png': 'a' };
  const assetsAfter = async (assets, files = {}) => {
    const root = bareWorkspace({ 'angular.json': config({ assets }), ...files });
    await apply(root, [installer(written)]);
    return targetsIn(root).build.options.assets.slice(assets.length);
  };

  test('is served in an app that has only src/assets', async () => {
    expect(await assetsAfter(['src/assets'])).toEqual([{ glob: '**/*', input: 'public' }]);
  });

  test("is served without the user's files there", async () => {
    expect(await assetsAfter([], { 'public/draft.txt': '' })).toEqual([
      { glob: 'icons/**/*', input: 'public' },
      { glob: 'manifest.webmanifest', input: 'public' },
    ]);
  });

  test('needs nothing in an app that serves that folder', async () => {
    expect(await assetsAfter([{ glob: '**/*', input: './public/' }])).toEqual([]);
  });
});

test('paths into node_modules follow packages that are hoisted, and assets get a link', async () => {
  const top = folder({
    '.gitignore': 'node_modules\n',
    'node_modules/@angular/core/package.json': { version: '22.0.0' },
    'node_modules/@a/kit/icons/heart.svg': '<svg/>',
    'node_modules/@a/kit/theme.scss': '',
    'web/node_modules/near/near.css': '',
    'web/package.json': {},
    'web/angular.json': config({}),
    'web/src/styles.css': '',
  });
  commitFirst(top);
  const root = join(top, 'web');
  const steps = [
    { kind: 'stylesheet', path: 'node_modules/@a/kit/theme.css' },
    { kind: 'stylesheet', path: 'node_modules/near/near.css' },
    listItem('assets', { glob: '*', input: './node_modules/@a/kit/icons' }),
    installer({ 'src/theme.scss': "@use '../node_modules/@a/kit/theme';" }),
  ];
  await apply(root, steps);
  const context = await apply(root, steps.slice(0, 3));

  const { styles, assets } = targetsIn(root).build.options;
  expect(styles).toEqual([
    '../node_modules/@a/kit/theme.css',
    'node_modules/near/near.css',
    'src/styles.css',
  ]);
  expect(read(root, 'src/theme.scss')).toBe("@use '../../node_modules/@a/kit/theme';");
  expect(assets).toEqual([{ glob: '*', input: '.integrate/packages/@a/kit/icons' }]);
  await unlinkUnused(context.workspace, context.transaction);
  expect(read(root, `${assets[0].input}/heart.svg`)).toBe('<svg/>');

  git(root, 'checkout', 'angular.json');
  await unlinkUnused(context.workspace, context.transaction);
  expect(existsSync(join(root, '.integrate/packages'))).toBe(false);
  expect(read(top, 'node_modules/@a/kit/icons/heart.svg')).toBe('<svg/>');
});

test.each([
  [true, "import { type Config, make } from 'kit';\nimport type { Options } from 'kit/options';"],
  [false, "import { Config, make } from 'kit';\nimport { Options } from 'kit/options';"],
])('with verbatimModuleSyntax %s, new code imports types as it must', async (isOn, wanted) => {
  const root = bareWorkspace({
    'tsconfig.json': { compilerOptions: { verbatimModuleSyntax: isOn } },
    'tsconfig.app.json': { extends: './tsconfig' },
  });
  const body = '\nexport const config: Config<Options> = make();\n';
  const text = `import { Config, make } from 'kit';\nimport { Options } from 'kit/options';${body}`;
  await apply(root, [{ kind: 'file', file: 'src/a.ts', text }, installer({ 'src/b.ts': text })]);
  expect([read(root, 'src/a.ts'), read(root, 'src/b.ts')]).toEqual([wanted + body, wanted + body]);
});

test('a provider that an installer gives to the browser alone reaches the server, once', async () => {
  const main = (more) =>
    `import { shared } from './app/config';\nimport { provideKit } from 'kit';\nbootstrapApplication(App, { providers: [...shared.providers${more}] });\n`;
  const root = bareWorkspace({
    'angular.json': config({ server: 'src/main.server.ts' }),
    'src/main.ts': main(''),
    'src/app/config.ts': 'export const shared = { providers: [a] };\n',
    'src/main.server.ts':
      "import { shared } from './app/config';\nexport default () => bootstrapApplication(App, mergeApplicationConfig(shared, { providers: [b] }));\n",
  });
  await apply(root, [installer({ 'src/main.ts': main(', provideKit()') })]);
  expect(read(root, 'src/main.server.ts')).toMatch(
    /provideKit } from 'kit'[^]*\bb,\s+provideKit\(\)/,
  );
  expect(read(root, 'src/app/config.ts')).not.toContain('provideKit');
});

test("a file replaces one that an earlier step made, and never the user's", async () => {
  const root = write(bareWorkspace(), { 'own.txt': 'mine' });
  const replacing = (file) => ({ kind: 'file', file, text: 'ours', replaces: true });
  await apply(root, [
    installer({ 'made.txt': 'theirs', 'own.txt': 'mine, edited' }),
    replacing('./made.txt'),
    replacing('own.txt'),
  ]);
  expect([read(root, 'made.txt'), read(root, 'own.txt')]).toEqual(['ours', 'mine, edited']);
});
