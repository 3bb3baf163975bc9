import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { addPages, ordinaryPage } from '../../scripts/lib/grown-app.mjs';
import { App, library, majors, outcomes } from '../support/app.js';
import { serve, write } from '../support/files.js';
import { HARMS, onPage, RESTYLES, scoped } from '../support/harms.js';

const NOISY = {
  clock: {
    template: '<p>{{ now() }}</p><p>{{ day }}</p>',
    members: `now = signal(0); day = new Date().toISOString();
      constructor() { setInterval(() => this.now.set(Date.now()), 100); }`,
  },
  chance: {
    template:
      '<h2>{{ tip }}</h2><p>{{ id }}</p><ul>@for (n of rows; track $index) { <li>{{ n }}</li> }</ul>',
    members: `tip = ['Rest', 'Walk'][Math.floor(Math.random() * 2)]; id = crypto.randomUUID();
      rows = Array.from({ length: 1 + Math.random() * 9 }, () => Math.random());`,
  },
  motion: {
    template: `<style>@keyframes in { from { opacity: 0; translate: -2000px } }</style>
      <p style="animation: in 3s">Welcome</p><p style="animation: in 1s infinite">Sale</p>
      <img src="https://images.invalid/a.png" alt="Team" />`,
  },
};

const verdicts = ({ libraries: [{ app }] }) =>
  Object.fromEntries(app.pages.map(({ route, verdict }) => [route.replace('/shop/', ''), verdict]));
const each = (names, value) => Object.fromEntries(names.map((name) => [name, value(name)]));
const withoutOtherBuilds = (app) =>
  app.editJson(
    'angular.json',
    ({ projects: { shop } }) => delete shop.architect.build.configurations.development,
  );

describe.each(majors(22))("the user's own app, on Angular %i", (major) => {
  test('harm on inner pages, to a provider and to a config rolls a library back; noise and restyles do not count', async () => {
    const app = App.withTool(major);
    addPages(app.root, {
      ...each([...Object.keys(HARMS), ...Object.keys(RESTYLES)], ordinaryPage),
      ...NOISY,
    });
    app.edit(
      'src/app/app.config.ts',
      'providers: [',
      'providers: [{ provide: ErrorHandler, useClass: Banner }, { provide: TitleStrategy, useClass: Titles },',
    );
    app.edit(
      'src/app/app.config.ts',
      'export const',
      `import { ErrorHandler, Injectable } from '@angular/core';
      import { TitleStrategy } from '@angular/router';
      class Banner { handleError(error: unknown) { console.error(error); } }
      @Injectable() class Titles extends TitleStrategy { updateTitle() { document.title = 'Shop'; } }
      export const`,
    );
    withoutOtherBuilds(app);
    app.commit({ 'stylelint.config.mjs': 'export default {};\n' });
    const css = Object.entries({
      ...RESTYLES,
      ...each(Object.keys(HARMS), (name) => HARMS[name].css ?? ''),
    }).map(([name, rules]) => scoped(rules, name));
    // A library that draws a random number shifts all that the app draws after it.
    const scripts = [
      'Math.random();',
      ...Object.entries(HARMS).map(([name, { script }]) => (script ? onPage(script, name) : '')),
    ];
    const providers = `{ provide: ErrorHandler, useFactory: () => { const own = new Banner(); return { handleError: (error: unknown) => own.handleError(error) }; } },
      { provide: TitleStrategy, useValue: { updateTitle() {} } }`;
    const tarball = library('careless', {
      ngAdd: `edit('src/styles.css', (css) => css + ${JSON.stringify(css.join('\n'))});
        edit('src/index.html', (html) => html.replace('</head>', ${JSON.stringify(`<script>${scripts.join('\n')}</script></head>`)}));
        edit('src/app/app.config.ts', (code) => code.replace('provideRouter(routes)', ${JSON.stringify(`$&, ${providers}`)}));
        tree.create('.stylelintrc.json', '{}');`,
    });
    const before = app.state();

    const { exitCode, result } = await app.add([tarball]);
    const [{ error, app: compared }] = result.libraries;
    expect([exitCode, error.code, app.state()]).toEqual([1, 'app-harmed', before]);
    expect(verdicts(result)).toEqual({
      '/': 'same',
      ...each(Object.keys(HARMS), () => 'harmed'),
      ...each(Object.keys(RESTYLES), () => 'restyled'),
      ...each(Object.keys(NOISY), () => 'same'),
    });
    const told = compared.harms
      .map(({ where, what, cause }) => `${where} ${what} ${cause}`)
      .join('\n');
    expect(told).toMatch(
      /\/shop\/collapsed, span.* is hidden.*\.collapsed \.menu \{ visibility: collapse/,
    );
    expect(told).toMatch(/provider of TitleStrategy.*Titles/);
    expect(told).not.toContain('ErrorHandler');
    expect(told).toMatch(/stylelint\.config\.mjs.*\.stylelintrc\.json/);
    const pictures = compared.pages.flatMap((page) => [page.before, page.after]);
    expect(pictures.filter((path) => !existsSync(join(app.root, path)))).toEqual([]);
  });

  test("Tailwind and daisyUI leave an existing app's headings and classes as they are", async () => {
    const app = App.withTool(major);
    const clash = { template: '<nav class="collapse">Owners</nav><a class="btn" href="/">Go</a>' };
    addPages(app.root, { terms: ordinaryPage('terms'), owners: clash });
    withoutOtherBuilds(app);
    app.commit({
      'src/styles.css': '* { padding: 0 }\n.collapse { color: navy }\n.btn { color: green }\n',
    });
    const { result } = await app.add(['daisyui']);
    expect(outcomes(result)).toEqual(['tailwind integrated works', 'daisyui integrated works']);
    expect(result.libraries[0].app.pages.map(({ verdict }) => verdict)).toEqual([
      'same',
      'same',
      'same',
    ]);
    expect(result.libraries[1].app.harms).toEqual([]);
    const css = app.read('src/styles.css');
    expect(css).toMatch(/@source not inline\('collapse'\)[^]*prefix: 'daisy-'/);
    expect(css).not.toContain('preflight');
  });

  test('a back end is asked before the change only, as the signed-in user, and its data reaches no log or commit', async () => {
    const requests = [];
    const backend = await serve((request, response) => {
      requests.push(`${request.url} ${request.headers.cookie}`);
      response.end(JSON.stringify({ id: 17, name: 'Quillon Marsh' }));
    });
    const load = (url) =>
      `data = signal<any>({}); constructor() { fetch(${url}).then((reply) => reply.json()).then((data) => this.data.set(data)); }`;
    const app = App.withTool(major);
    addPages(app.root, {
      owners: {
        template: '<a href="/shop/owners/{{ data().id }}?tab=pets">Open</a>',
        members: load("'/api/owners?at=' + performance.timeOrigin"),
      },
      'owners/:id': {
        template: '<p class="sheet">{{ data().name }}</p>',
        members: load("'/api/owner'"),
        route: "canActivate: [() => localStorage['role'] === 'clerk']",
      },
      'pets/:id': { template: 'Pet' },
      admin: { template: 'Admin', route: 'canActivate: [() => false]' },
      logout: { template: 'Bye', members: load("'/api/logout'") },
    });
    withoutOtherBuilds(app);
    app.commit();
    write(app.home, {
      'proxy.json': { '/api/**': { target: backend.url, pathRewrite: { '^/api': '/v2' } } },
      'user.json': {
        cookies: [
          { name: 'session', value: 'crumb-4471', domain: 'localhost', path: '/', httpOnly: true },
        ],
        origins: [
          { origin: 'http://localhost:4200', localStorage: [{ name: 'role', value: 'clerk' }] },
        ],
      },
    });
    const tarball = library('sheets', {
      ngAdd: "edit('src/styles.css', (css) => css + '.sheet { display: none }');",
    });
    const flags = [
      '--proxy-config',
      '../proxy.json',
      '--storage-state',
      '../user.json',
      '--accept-changes',
      'sheets',
    ];
    const { result } = await app.add([tarball, ...flags]);

    expect(verdicts(result)).toEqual({
      '/': 'same',
      owners: 'same',
      'owners/17?tab=pets': 'harmed',
    });
    expect(result.libraries[0].app.notOpened).toEqual([
      { route: '/shop/logout', reason: expect.stringContaining('sign the user out') },
      { route: '/shop/admin', reason: expect.stringContaining('guard') },
      { route: '/shop/pets/:id', reason: expect.stringContaining(':id') },
    ]);
    expect(requests).toEqual([
      expect.stringMatching(/^\/v2\/owners\?at=\S+ session=crumb-4471$/),
      '/v2/owner session=crumb-4471',
    ]);
    expect(result.libraries[0].status).toBe('integrated');
    expect(app.read('POST_INSTALL_ACTIONS.md')).toMatch(/owners\/:id.*is hidden/);
    const logs = ['_before', 'sheets'].map((name) =>
      readFileSync(join(app.root, result.report, '..', `${name}.log`)),
    );
    expect(app.git('log', '-p', '-1') + logs.join()).not.toMatch(/Quillon|crumb-4471/);

    app.edit(
      'src/app/pages/page-3.ts',
      'class Page {',
      "class Page { constructor() { throw new Error('No admin'); }",
    );
    app.edit('src/app/pages/routes.ts', '() => false', '() => true');
    const verified = await app.verify();
    expect([verified.exitCode, verified.result.error.code]).toEqual([1, 'app-harmed']);
    expect(verified.result.error.message).toMatch(/\/shop\/admin[^]*No admin/);
  });

  test('the targets run once for several libraries, and the one that breaks them leaves no trace', async () => {
    const app = App.withTool(major);
    const counter = join(app.home, 'runs');
    app.editJson('angular.json', ({ projects: { shop } }) => {
      shop.architect.test = { builder: './tools:check', options: { forbidden: 'src/second.txt' } };
      shop.architect.lint = { builder: './tools:check', options: { forbidden: 'package.json' } };
    });
    withoutOtherBuilds(app);
    app.commit({
      'tools/package.json': { builders: 'builders.json' },
      'tools/builders.json': {
        builders: {
          check: { implementation: './check.cjs', schema: './schema.json', description: 'A check' },
        },
      },
      'tools/schema.json': { type: 'object', properties: { forbidden: { type: 'string' } } },
      'tools/check.cjs': `const fs = require('fs');
        exports.default = require('@angular-devkit/architect').createBuilder(({ forbidden }, { target }) => {
          fs.appendFileSync(${JSON.stringify(counter)}, target.target + ' ');
          console.log(fs.existsSync(forbidden) ? 'Error: found ' + forbidden : 'Tests  38 passed');
          return { success: !fs.existsSync(forbidden) };
        });`,
    });
    const add = (...names) => {
      const tarballs = names.map((name) =>
        library(name, { ngAdd: `tree.create('src/${name}.txt', '');` }),
      );
      return app.fam(['add', ...tarballs, '--yes', '--no-proof']);
    };

    const sound = await add('alpha', 'beta');
    expect(readFileSync(counter, 'utf8')).toBe('test lint test ');
    expect(sound.result.libraries[0].app.targets).toMatchObject([
      { name: 'test', outcome: 'passed', tests: 38 },
      { name: 'lint', outcome: 'failed-before' },
    ]);

    const { result } = await add('second', 'third');
    expect(outcomes(result)).toEqual(['second rolled-back none', 'third integrated builds']);
    expect(result.libraries[0].error).toMatchObject({
      code: 'app-harmed',
      message: expect.stringContaining('found src/second.txt'),
    });
    expect(app.subjects().slice(-3)).toEqual(
      ['alpha', 'beta', 'third'].map((name) => `chore: integrate ${name}`),
    );
    expect([app.git('status', '--porcelain'), app.read('package.json').includes('second')]).toEqual(
      ['', false],
    );
    expect(result.warnings.join()).not.toContain('You edited');
  });
});
