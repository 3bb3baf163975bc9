import { describe, expect, inject, test } from 'vitest';
import { npm } from '../../scripts/lib/commands.mjs';
import { App, library, majors, outcomes } from '../support/app.js';
import { serve } from '../support/files.js';
import { measureUsersComponent } from '../support/user-page.js';

/** An environment in which all hosts but the registry go to a loopback proxy that refuses. */
async function withoutInternet() {
  const proxy = await serve((_, response) => response.writeHead(502).end());
  const direct = `${new URL(npm(['config', 'get', 'registry']).trim()).hostname},127.0.0.1`;
  const env = { HTTPS_PROXY: proxy.url, HTTP_PROXY: proxy.url, NO_PROXY: direct };
  const lowerCase = Object.entries(env).map(([name, value]) => [name.toLowerCase(), value]);
  return { proxy, env: { ...env, ...Object.fromEntries(lowerCase) } };
}

const install = (app, ...args) =>
  npm(['install', '--ignore-scripts', ...args], { cwd: app.root, env: app.env });

describe.each(majors(20))('the recipes on Angular %i', (major) => {
  test('set up an SCSS app in two runs, Material first, where Google Fonts cannot be reached', async () => {
    const app = App.withTool(major, ['--style=scss']);
    const { proxy, env } = await withoutInternet();
    const docs = await serve((_, response) => {
      response.writeHead(200, { 'content-type': 'text/html' });
      response.end(
        '<main><h1>Angular Material</h1><h2>Install</h2><pre>ng add @angular/material</pre></main>',
      );
    });

    const flags = [
      '--set',
      'material.theme=Rose-Red',
      '--url',
      docs.url,
      '--allow-private-hosts',
      '--yes',
    ];
    const first = await app.ng(['generate', '@fam/integrate:add', 'Material', ...flags], { env });
    expect(outcomes(first.result), first.all).toEqual(['material integrated works']);
    expect(proxy.hits).toContain('fonts.googleapis.com:443');
    expect(first.all).toContain('Google Fonts could not be reached');
    expect(app.read('src/index.html')).not.toContain('fonts.g');
    expect(app.read(first.result.libraries[0].reference)).toContain('> ng add @angular/material');

    // ng add would skip its own Tailwind setup now that the package is there.
    install(app, '--save-dev', 'tailwindcss');
    app.commit({});
    const second = await app.add(['tailwindcss']);
    expect(outcomes(second.result), second.stderr).toEqual(['tailwind integrated works']);
    expect(app.git('status', '--porcelain')).toBe('');
    expect(app.read('src/styles.scss')).not.toContain('tailwind');

    const { buildOutput, ...measured } = await measureUsersComponent(app);
    expect(measured).toMatchObject({
      padding: '16px',
      button: 'rgb(186, 0, 92)',
      strayLine: '0px',
      outline: '1px',
    });
    expect(buildOutput).not.toMatch(/deprecat/i);
  });

  test.runIf(inject('mode') === 'matrix')(
    'pull in a prerequisite, keep CRLF, and use the formatter and linter',
    async () => {
      const app = App.withTool(major);
      install(app, '--save-dev', 'prettier@3', 'eslint@9');
      app.commit({
        'package.json': { ...JSON.parse(app.read('package.json')), prettier: { useTabs: true } },
        'eslint.config.mjs': `export default [{ rules: { 'no-var': 'error', 'no-debugger': 'error' } }];`,
        'src/styles.css': 'a {\r\n\tcolor: red;\r\n}\r\n',
      });
      const plugin = library('plugin', {
        manifest: { peerDependencies: { tailwindcss: '^4' } },
        ngAdd: `tree.create('tool.js', 'export function f() {\\n  var a = 1;\\n  debugger;\\n  return a }')`,
      });

      const { result } = await app.add([plugin]);
      expect(outcomes(result)).toEqual(['tailwind integrated works', 'plugin integrated builds']);
      expect(result.libraries[0].requiredBy).toBe('plugin');
      expect(app.git('status', '--porcelain')).toBe('');
      expect(app.read('src/styles.css')).not.toMatch(/[^\r]\n/);
      expect(app.read('tool.js')).toContain('\tlet a = 1;');
      expect(result.warnings.join()).toContain('tool.js:3 (no-debugger)');
    },
  );

  test.runIf(inject('mode') === 'matrix')(
    'hold the app to its budget, but not the probes',
    async () => {
      const app = App.withTool(major);
      const config = JSON.parse(app.read('angular.json'));
      config.projects.shop.architect.build.configurations.production.budgets = [
        { type: 'allScript', maximumError: '400kB' },
      ];
      app.commit({ 'angular.json': config });
      const files = {
        'index.js': `export const text = '${'x'.repeat(500_000)}';`,
        'index.d.ts': 'export const text: string;',
      };
      const manifest = { type: 'module', main: 'index.js' };
      const eager = `edit('src/main.ts', (text) => 'import { text } from "eager"; console.log(text);' + text)`;

      const { result } = await app.add([
        library('heavy', { manifest, files }),
        library('eager', { manifest, files, ngAdd: eager }),
      ]);
      expect(outcomes(result)).toEqual(['heavy integrated loads', 'eager rolled-back none']);
      expect(result.libraries[0].builds).toBe(2);
      expect(result.libraries[1].error.message).toContain('exceeded maximum budget');
    },
  );

  test.runIf(inject('mode') === 'matrix')(
    "run a published package's own schematic, by name",
    async () => {
      const app = App.withTool(major);
      const { result, stderr } = await app.add(['@angular/localize', '--no-commit']);
      expect(outcomes(result), stderr).toEqual(['@angular/localize integrated builds']);
      expect(app.subjects()).toEqual([]);
      expect(app.read('angular.json')).toContain('@angular/localize/init');
      expect(outcomes((await app.add(['@angular/localize', '--allow-dirty'])).result)).toEqual([
        '@angular/localize already-integrated none',
      ]);
    },
  );
});
