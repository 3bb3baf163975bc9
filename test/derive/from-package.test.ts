import { describe, expect, test } from 'vitest';
import { withRecommendations } from '../../src/derive/schematic-options.js';
import { themeSwitchFor } from '../../src/derive/theme-switch.js';
import { docsUrlsForSetUp } from '../../src/docs/find/docs-urls.js';
import { installedCss, nextRepair } from '../../src/stages/build/trial-repairs.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { deriveFrom } from '../support/derive.js';
import { bareWorkspace } from '../support/files.js';

const ANGULAR = { '@angular/core': '*' };
const CARD = `export declare class AcmeCard { static ɵcmp: i0.ɵɵComponentDeclaration<AcmeCard, "acme-card", never, {}, {}, never, never, true, never>; }`;
const SERVICE =
  'export declare class AcmeService { static ɵprov: i0.ɵɵInjectableDeclaration<AcmeService>; }';

/** An Angular library whose README says nothing. */
const library = (types, code, manifest = {}, files = {}) => ({
  'package.json': {
    module: 'index.mjs',
    types: 'index.d.ts',
    peerDependencies: ANGULAR,
    ...manifest,
  },
  'index.d.ts': types,
  'index.mjs': code,
  ...files,
});

describe('a package without types', () => {
  const files = { 'package.json': { version: '3.2.1' }, 'index.js': '' };

  test('gets the @types of its own version, and a call of what they declare is tried', async () => {
    const others = {
      '@types/acme': { 'index.d.ts': 'export function shout(text: string): string;' },
    };
    const { lines, asked, trial } = await deriveFrom(files, { others });
    expect(lines).toEqual(['install @types/acme@1.0.0 (dev)']);
    expect(asked).toEqual(['@types/acme@>=3.0.0 <3.3.0']);
    expect(trial.uses[0].proof.run).toContain("shout('Sample')");
  });

  test('is declared in the app where no @types exist', async () => {
    const { steps } = await deriveFrom(files);
    expect(steps).toMatchObject([{ text: expect.stringContaining("declare module 'acme';") }]);
  });
});

describe('stylesheets', () => {
  const CSS = '.acme-a { top: 0 } .acme-b { top: 0 } .acme-c { top: 0 }';

  test('a package that is only CSS is loaded, and tried with its own classes', async () => {
    const { lines, trial } = await deriveFrom({
      'package.json': { style: 'css/kit.css' },
      'css/kit.css': CSS,
      'css/acme-dark.css': CSS,
    });
    expect(lines).toEqual(['load the stylesheet node_modules/acme/css/kit.css']);
    expect(trial).toMatchObject({ modules: [], uses: [{ kind: 'markup', isMain: true }] });
    expect(trial.uses[0].proof.template).toContain('class="acme-b"');
  });

  test('one is loaded where the code sets its classes, and else left to the browser', async () => {
    const withCode = (code) => deriveFrom(library(CARD, code, {}, { 'styles.css': CSS }));
    expect((await withCode("const t = 'acme-a acme-b acme-c';")).lines).toEqual([
      'load the stylesheet node_modules/acme/styles.css',
    ]);
    expect(await withCode('')).toMatchObject({
      lines: [],
      trial: { spareStylesheets: [{ label: 'node_modules/acme/styles.css', isLikely: true }] },
    });
  });

  test("a dependency's stylesheet comes with the install of that dependency", async () => {
    const { trial } = await deriveFrom(library(CARD, '', { dependencies: { kit: '^1' } }), {
      others: { kit: { 'dist/kit.css': CSS } },
    });
    expect(trial.spareStylesheets[0].steps).toMatchObject([
      { packages: ['kit@1.0.0'] },
      { path: 'node_modules/kit/dist/kit.css' },
    ]);
  });

  test("a Sass partial in the docs gives way to the package's CSS", async () => {
    const readme = "## Setup\n```\n@use 'acme/scss/config' with ($a: 1);\n```";
    const files = { 'README.md': readme, 'scss/_config.scss': '', 'css/styles.css': CSS };
    expect((await deriveFrom(files)).lines).toEqual([
      'load the stylesheet node_modules/acme/css/styles.css',
    ]);
  });

  test('a variant from outside the setup section gives way to the main stylesheet', async () => {
    const { lines } = await deriveFrom({
      'package.json': { style: 'kit.css' },
      'README.md': "## Slim version\n```\n@import 'acme/slim.css';\n```",
      'kit.css': CSS,
      'slim.css': CSS,
    });
    expect(lines).toEqual(['load the stylesheet node_modules/acme/kit.css']);
  });

  test("a peer's stylesheet is added for a wrapper that renders nothing, unless its script has the rules", async () => {
    const { trial } = await deriveFrom(
      library(CARD, '', { peerDependencies: { ...ANGULAR, kit: '^1' } }),
      {
        others: { kit: { 'index.js': '', 'index.d.ts': '', 'kit.css': CSS } },
      },
    );
    const repairWith = async (script, appearance) => {
      const files = { 'package.json': {}, 'index.js': script, 'kit.css': CSS };
      const installed = Object.entries(files).map(([file, text]) => [
        `node_modules/kit/${file}`,
        text,
      ]);
      const workspace = await readWorkspace(bareWorkspace(Object.fromEntries(installed)));
      const seen = { appearance, missingFiles: [], matchingStylesheets: [], themeRules: [] };
      const place = { workspace, library: { release: { name: 'acme' } } };
      return nextRepair([{ use: trial.uses[0], seen }], trial, place, new Set())?.rule.steps[0]
        .path;
    };
    expect(await repairWith('')).toBe('node_modules/kit/kit.css');
    expect(await repairWith(CSS)).toBeUndefined();
    expect(await repairWith('', { elements: 5, isVisible: true })).toBeUndefined();
  });

  test('one that only imports another is tried with the rules of that', async () => {
    const root = bareWorkspace({
      'node_modules/acme/package.json': {},
      'node_modules/acme/a.css': "@import '@kit/core/b.css'; @import '../../secret.css';",
      'node_modules/@kit/core/package.json': {},
      'node_modules/@kit/core/b.css': CSS,
      'secret.css': '.outside {}',
    });
    const place = { workspace: { root }, library: { release: { name: 'acme' } } };
    const css = installedCss(place, 'acme', 'a.css');
    expect([css.includes(CSS), css.includes('.outside')]).toEqual([true, false]);
  });

  test('a theme is switched on by the attributes of its light variant', () => {
    const rule = (selector, isNeeded = false) => ({ selector, isNeeded });
    const variants = ['dark', 'light'].map((mode) => rule(`[data-theme=a][data-mode=${mode}]`));
    expect(themeSwitchFor([rule('[data-theme]', true), ...variants])).toEqual({
      tag: 'html',
      attributes: { 'data-theme': 'a', 'data-mode': 'light' },
    });
    expect(themeSwitchFor([rule('body.kit', true)])).toEqual({
      tag: 'body',
      attributes: { class: 'kit' },
    });
    expect(
      themeSwitchFor([rule('.card .kit', true), rule('[a="<"]', true), ...variants]),
    ).toBeUndefined();
  });
});

test('installs what a secondary entry point imports without declaring it', async () => {
  const exports = { '.': './index.mjs', './chart': './chart.mjs', './testing': './testing.mjs' };
  const files = { 'chart.mjs': "import 'plotter/core';", 'testing.mjs': "import 'tester';" };
  const { lines } = await deriveFrom(library('', '', { exports }, files), {
    others: { plotter: {}, tester: {} },
  });
  expect(lines).toEqual(['install plotter@1.0.0']);
});

describe('a service that injects a token without a default', () => {
  const CODE = `
    const CLIENT = new InjectionToken('client');
    class AcmeService { client = inject(CLIENT); }`;

  test("gets an instance of the peer's class, with its settings in one file", async () => {
    const types = `import { Client } from 'sdk';\n${SERVICE}\nexport declare function provideAcme(client: Client): never[];`;
    const code = `${CODE}\nfunction provideAcme(client) { return [{ provide: CLIENT, useValue: client }]; }`;
    const sdk =
      'export declare class Client { constructor(options: { clientId: string; retries?: number }); }';
    const { steps, open } = await deriveFrom(
      library(types, code, { peerDependencies: { ...ANGULAR, sdk: '^1' } }),
      { others: { sdk: { 'index.d.ts': sdk } } },
    );
    expect(steps[1]).toMatchObject({
      code: 'provideAcme(new Client({ clientId: acmeSettings.clientId }))',
      imports: { sdk: ['Client'], acme: ['provideAcme'] },
    });
    expect(open).toContain('In src/app/acme.config.ts, set clientId');
  });

  test('gets its optional settings where they identify the app, also through Pick', async () => {
    const types = `${SERVICE}
      interface All { clientId?: string; issuer?: string }
      interface Options extends Pick<All, 'clientId'> { retries?: number }
      export declare function provideAcme(options?: Options | null): never[];`;
    const code = `${CODE}\nfunction provideAcme(o) { return [{ provide: CLIENT, useValue: o }]; }`;
    const { steps } = await deriveFrom(library(types, code));
    expect(steps[1].code).toBe('provideAcme({ clientId: acmeSettings.clientId })');
  });

  test("is tried without the example's options before it is left to the user", async () => {
    const types =
      'export declare function provideAcme(o: { clientId: string; start?: boolean }): never[];';
    const readme = "## Setup\n```\nprovideAcme({ clientId: 'client-id', start: true })\n```";
    const { steps, fallback } = await deriveFrom(library(types, '', {}, { 'README.md': readme }));
    expect(steps[1].code).toContain('start: true');
    expect(fallback.steps[1].code).toBe('provideAcme({ clientId: acmeSettings.clientId })');
    expect(fallback.actions[1].what).toContain('your own start');
    expect(fallback.fallback).toMatchObject({ steps: [{ kind: 'file' }], trial: { uses: [] } });
  });

  test('gets the feature that provides it', async () => {
    const types = `${SERVICE}
      export declare function provideAcme(...features: Feature[]): never[];
      export declare function withLogs(): Feature;
      export declare function withClient(): Feature;`;
    const code = `${CODE}
      function provideAcme(...features) { return [AcmeService, features]; }
      function withClient() { return { provide: CLIENT, useValue: 1 }; }`;
    const readme = { 'README.md': '## Setup\n```\nprovideAcme()\n```' };
    expect((await deriveFrom(library(types, code, {}, readme))).lines).toEqual([
      'add provideAcme(withClient()) to the root providers',
    ]);
  });

  test('is named in a manual action where nothing provides it', async () => {
    const { trial } = await deriveFrom(library(SERVICE, CODE));
    expect(trial.actionFor.provider('AcmeService').what).toMatch(/^In src\/.*\.ts, provide CLIENT/);
  });
});

test('a structural directive is tried on a template, and what Angular provides is no manual action', async () => {
  const types = `export declare class AcmeDirective { static ɵdir: i0.ɵɵDirectiveDeclaration<AcmeDirective, "[acmeIf]", never, {}, {}, never, never, true, never>; }`;
  const code = `class AcmeDirective {
    template = inject(TemplateRef);
    static ɵdir = i0.ɵɵngDeclareDirective({ type: AcmeDirective });
  }`;
  const { trial } = await deriveFrom(library(types, code));
  expect(trial.uses[0].proof.template).toBe('<div><ng-template acmeIf>Sample</ng-template></div>');
  expect(trial.actionFor.provider('AcmeDirective')).toBeUndefined();
});

describe('files that are loaded at run time', () => {
  test('come from the optional peer that holds them', async () => {
    const manifest = {
      peerDependencies: { ...ANGULAR, editor: '^1' },
      peerDependenciesMeta: { editor: { optional: true } },
    };
    const types = 'export declare const EDITOR_SCRIPT_SRC: InjectionToken<string>;';
    const { lines } = await deriveFrom(library(types, 'load(`${cdn}/editor.min.js`);', manifest), {
      others: { editor: { 'editor.min.js': '' } },
    });
    expect(lines).toEqual([
      'install editor@1.0.0',
      'add node_modules/editor to assets in angular.json',
      "add { provide: EDITOR_SCRIPT_SRC, useValue: 'editor/editor.min.js' } to the root providers",
    ]);
  });

  test.each([
    ['assets/worker.js', { glob: '**/*', input: 'node_modules/acme/assets', output: 'assets' }],
    ['lib/min/vs/loader.js', { glob: '**/*', input: 'node_modules/acme/min', output: 'lib/min' }],
    ['loader.js', { glob: 'loader.js', input: 'node_modules/acme/dev/vs', output: '/' }],
    ['assets/other.js', undefined],
  ])('a request for %s is served from the folder that matches it best', async (path, asset) => {
    const paths = ['assets/worker.js', 'beta/worker.js', 'dev/vs/loader.js', 'min/vs/loader.js'];
    const files = Object.fromEntries(paths.map((file) => [file, '']));
    const { trial } = await deriveFrom(library(CARD, '', {}, files));
    expect(trial.assetFor(path)?.steps[0].value).toEqual(asset);
  });
});

test.each([
  [{ type: 'boolean', description: 'Add an example? (Default: no)' }, 'no'],
  [{ type: 'boolean', question: "Use the stable build? ('no' takes the nightly)" }, 'yes'],
  [{ type: 'boolean', question: 'Send statistics?' }, undefined],
  [{ type: 'string', choices: ['a', 'b'], labels: ['Old', 'New (recommended)'] }, 'b'],
  [
    { type: 'string', choices: ['flat', 'deep'], description: 'flat or deep. We recommend deep.' },
    'deep',
  ],
  [
    { type: 'string', choices: ['flat', 'deep'], description: 'deep is not recommended' },
    undefined,
  ],
  [{ type: 'string', choices: ['red', 'blue'] }, 'blue'],
  [{ type: 'string' }, undefined],
])('the option %j is recommended to be %s', (lookStyle, recommended) => {
  const readme = { markdown: '```\nng add acme --look-style=blue\n```' };
  const docs = { package: 'acme', readme, sitePages: [] };
  const { options } = withRecommendations({ options: { lookStyle } }, docs);
  expect(options.lookStyle.recommended).toBe(recommended);
});

test('a README that only points to a site leads there and to the repository', () => {
  const manifest = {
    version: '1.0.0',
    homepage: 'https://github.com/a/b#readme',
    repository: 'a/b',
  };
  expect(
    docsUrlsForSetUp(manifest, 'See the [documentation](https://docs.acme.test/start).'),
  ).toEqual([
    'https://docs.acme.test/start',
    'https://raw.githubusercontent.com/a/b/v1.0.0/README.md',
  ]);
  expect(docsUrlsForSetUp(manifest, '```\nnpm i acme\n```')).toEqual([]);
});
