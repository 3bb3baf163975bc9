import { execa } from 'execa';
import { describe, expect, inject, test } from 'vitest';
import { App, library, majors, named, outcomes } from '../support/app.js';
import { ngBuild, startBuiltServer } from '../support/server.js';

const KEY = 'test-key-4f9a1c7e2b8d';
const LOCAL_MODEL = `ai.defineModel({ name: 'local' }, async ({ messages }) => ({
  message: { role: 'model', content: [{ text: 'Local: ' + messages[0].content[0].text }] },
}))`;

const post = (url, data) =>
  fetch(`${url}/api/greeting`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ data }),
  }).then((response) => response.json());

describe.each(majors(22))('on Angular %i', (major) => {
  test('genkit brings SSR, keeps its key in .env alone, and answers from a local model', async () => {
    const app = App.withTool(major);
    const { result, all } = await app.add(['genkit', '--set', `genkit.apiKey=${KEY}`]);
    expect(outcomes(result), all).toEqual(['ssr integrated works', 'genkit integrated works']);
    expect(all).not.toContain(KEY);
    expect(app.git('status', '--porcelain')).toBe('');
    expect(app.git('log', '--patch')).not.toContain(KEY);
    expect(app.git('show', 'HEAD:.env.example')).toBe('GEMINI_API_KEY=');

    const flows = app.read('src/genkit/flows.ts');
    app.write({ 'src/genkit/flows.ts': flows.replace(/googleAI\.model\(.*\)/, () => LOCAL_MODEL) });
    const url = await startBuiltServer(app);
    expect(await post(url, { name: 'Ada' })).toEqual({
      result: 'Local: Greet Ada in one short sentence.',
    });
    expect(await (await fetch(url)).text()).toContain('ng-server-context');
    const holders = await execa('grep', ['-rlF', '--exclude-dir=node_modules', KEY, '.'], {
      cwd: app.root,
    });
    expect(holders.stdout).toBe('./.env');
  });

  test.runIf(inject('mode') === 'matrix')(
    "a fault that only the server's log shows is rolled back",
    async () => {
      const app = App.withTool(major, ['--ssr']);
      app.commit({
        'src/app/app.routes.server.ts': app
          .read('src/app/app.routes.server.ts')
          .replace('Prerender', 'Server'),
      });
      const before = app.state();
      const { result } = await app.add([
        library('logs', {
          ngAdd: `edit('src/app/app.ts', (text) => text.replace('class App {', '$& ngOnInit() { window.name = "a"; }'))`,
        }),
        library('ends', {
          ngAdd: `edit('src/server.ts', (text) => text.replace('app.listen(', 'console.log(document.title); $&'))`,
        }),
      ]);
      expect(outcomes(result)).toEqual(['logs rolled-back none', 'ends rolled-back none']);
      expect(named(result, 'logs').error.message).toMatch(
        /server reports: .*window is not defined/,
      );
      expect(named(result, 'ends').error).toMatchObject({
        code: 'server-failed',
        message: expect.stringContaining('document is not defined'),
      });
      expect(app.state()).toEqual(before);
    },
  );
});

describe.runIf(inject('mode') === 'catalog')('together', () => {
  async function addAll(app, names) {
    const { result, stderr } = await app.add(names);
    expect(result.ok, stderr).toBe(true);
    expect(new Set(result.libraries.map(({ proof }) => proof))).toEqual(new Set(['works']));
    expect(app.git('status', '--porcelain')).toBe('');
    return result.libraries.map(({ name }) => name);
  }

  test('spartan, firebase, genkit and auth0, whose server starts before any action is done', async () => {
    const app = App.withTool(22, ['--ssr']);
    const names = ['spartan', 'firebase', 'genkit', 'auth0'];
    expect(await addAll(app, names)).toEqual(['tailwind', ...names]);
    expect((await post(await startBuiltServer(app), { name: 'Ada' })).message).toContain(
      'GEMINI_API_KEY',
    );
  });

  test('seven libraries in an Angular 21 SSR app', async () => {
    const names = 'tailwind spartan prismjs ngrx-signals quill html2canvas genkit'.split(' ');
    expect(await addAll(App.withTool(21, ['--ssr']), names)).toEqual(names);
  });

  test.each([[['tailwind', 'primeng', 'daisyui']], [['primeng', 'daisyui']]])(
    '%j keep their styles',
    async (names) => {
      expect(await addAll(App.withTool(22), names)).toHaveLength(3);
    },
  );

  test('clients that the root component injects let prerendering end', async () => {
    const app = App.withTool(22, ['--ssr']);
    app.commit({ 'angular.json': app.read('angular.json').replace('"1MB"', '"2MB"') });
    await addAll(app, ['supabase', 'oidc', 'sentry', 'ngx-translate', 'auth0']);
    app.write({
      'src/app/app.ts': `
        import { Component, inject } from '@angular/core';
        import { AuthService } from '@auth0/auth0-angular';
        import { TranslatePipe } from '@ngx-translate/core';
        import { OidcSecurityService } from 'angular-auth-oidc-client';
        import { SUPABASE } from './supabase';
        @Component({ selector: 'app-root', imports: [TranslatePipe], template: '<h1>{{ "hello" | translate }}</h1>' })
        export class App {
          clients = [inject(SUPABASE), inject(OidcSecurityService), inject(AuthService)];
        }`,
    });
    await ngBuild(app);
    expect(app.read('dist/shop/browser/index.html')).toContain('>Hello</h1>');
  });

  test('an NgModule app with SCSS, on Angular 19', async () => {
    const app = App.withTool(19, ['--standalone=false', '--style=scss']);
    await addAll(app, ['ngrx-store', 'transloco', 'taiga-ui']);
    expect(app.read('src/app/app.module.ts')).toMatch(/provideStore\(\)[^]*provideTaiga\(\)/);
  });
});
