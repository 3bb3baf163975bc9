import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { commitFirst, ngScript } from '../../scripts/lib/apps.mjs';
import { App, outcomes } from '../support/app.js';
import { git } from '../support/files.js';
import { nxWorkspace } from '../support/nx.js';

const ng = (app, ...args) => app.run(app.node, [ngScript(app.root), ...args]);
const editBuild = (app, change) =>
  app.editJson('angular.json', ({ projects }) =>
    change(projects.shop.architect.build, projects.shop),
  );

async function expectWorking(app, libraries, ...flags) {
  const { result, stderr } = await app.add([...libraries, ...flags]);
  expect(outcomes(result), stderr).toEqual(libraries.map((name) => `${name} integrated works`));
  expect([result.ok, app.git('status', '--porcelain')]).toEqual([true, '']);
  return result;
}

describe.runIf(inject('mode') === 'matrix')('workspaces', () => {
  test('of several applications, only the named one changes, and a removal leaves what another has', async () => {
    const app = App.withTool(22);
    await ng(
      app,
      'generate',
      'application',
      'admin',
      '--skip-install',
      '--style=sass',
      '--routing=false',
    );
    await app.run('npm', ['install', '--ignore-scripts']);
    app.commit();
    const shop = () => [
      app.git('rev-parse', 'HEAD:src'),
      JSON.parse(app.read('angular.json')).projects.shop,
    ];
    const before = shop();
    expect((await app.add(['material'])).result.error.code).toBe('project-required');

    await expectWorking(app, ['tailwind', 'material'], '--project=admin');
    expect(shop()).toEqual(before);
    await expectWorking(app, ['material'], '--project=shop');
    expect(outcomes((await app.remove(['material', '--project=shop'])).result)).toEqual([
      'material removed none',
    ]);
    expect(shop()).toEqual(before);
    expect((await app.fam(['verify', '--project=admin'])).exitCode).toBe(0);
  });

  test('Nx, through nx generate and the binary', async () => {
    const { app, nx } = await nxWorkspace();
    const { all } = await nx([
      'g',
      '@fam/integrate:add',
      'tailwind',
      'material',
      '--offline',
      '--yes',
    ]);
    expect(app.subjects().slice(-2), all).toEqual([
      'chore: integrate tailwind',
      'chore: integrate material',
    ]);
    expect(JSON.parse(app.read('apps/store/project.json')).targets.build).toMatchObject({
      executor: '@angular/build:application',
      options: { styles: expect.arrayContaining(['apps/store/src/material-theme.scss']) },
    });
    app.edit('apps/store/project.json', '@angular/build:application', '@nx/angular:application');
    app.commit();
    await expectWorking(app, ['ngrx-store']);
    expect(outcomes((await app.remove(['material'])).result)).toEqual(['material removed none']);
    expect(existsSync(join(app.root, 'angular.json'))).toBe(false);
    await nx(['build', 'store']);
  });

  test('the webpack builder, with an NgModule, zones and Less', async () => {
    const app = App.withTool(19, ['--standalone=false', '--style=less']);
    editBuild(app, (build) => {
      const { browser, ...options } = build.options;
      Object.assign(build, {
        builder: '@angular-devkit/build-angular:browser',
        options: { ...options, main: browser },
      });
    });
    app.commit();
    const refused = await app.add(['tailwind']);
    expect([refused.exitCode, refused.result.error.hint]).toEqual([
      2,
      expect.stringContaining('use-application-builder'),
    ]);
    await expectWorking(app, ['material', 'ngrx-store']);
  });

  test("a worktree's subfolder, with a base path, two locales, web fonts, no production configuration and providers from elsewhere", async () => {
    const app = App.withTool(21);
    await ng(app, 'add', '@angular/localize@21.2.28', '--skip-confirmation');
    editBuild(app, (build, project) => {
      project.i18n = { sourceLocale: 'en', locales: { de: 'src/de.json' } };
      Object.assign(build, { configurations: {}, defaultConfiguration: undefined });
      Object.assign(build.options, { localize: true, baseHref: '/shop/' });
    });
    app.write({
      'src/index.html': app
        .read('src/index.html')
        .replace(
          '</head>',
          '<link rel="stylesheet" href="https://fonts.googleapis.com/css?family=Inter">$&',
        ),
      'src/de.json': { locale: 'de', translations: {} },
      'src/app/providers.ts':
        '\ufeffexport const providers = [\r\n\t{ provide: "own", useValue: 1 },\r\n];\r\n',
      'src/app/app.config.ts':
        "import { providers } from './providers';\n\nexport const appConfig = { providers: [...providers] };\n",
    });
    const [main, tree] = [join(app.home, 'main'), join(app.home, 'trée')];
    rmSync(join(app.root, '.git'), { recursive: true });
    mkdirSync(main);
    renameSync(app.root, join(main, 'web'));
    commitFirst(main);
    git(main, 'worktree', 'add', '--quiet', tree);
    app.root = join(tree, 'web');
    renameSync(join(main, 'web/node_modules'), join(app.root, 'node_modules'));

    await expectWorking(app, ['ngrx-store', 'tailwind']);
    expect(outcomes((await app.remove(['ngrx-store'])).result)).toEqual([
      'ngrx-store removed none',
    ]);
    expect(app.git('diff', '--stat', 'HEAD~3', '--', 'src/app')).toBe('');
  });

  test('an app whose unit tests ran still runs them', async () => {
    const app = App.withTool(22);
    const libraries = [
      'tailwind',
      'material',
      'ng-bootstrap',
      'ngrx-store',
      'transloco',
      'taiga-ui',
    ];
    await expectWorking(app, libraries, '--raise-budget');
    expect((await ng(app, 'test', '--watch=false')).all).toMatch(/2 passed/);
  });
});
