import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { ngScript } from '../../scripts/lib/apps.mjs';
import { App, library, majors, named, outcomes } from '../support/app.js';
import { connect } from '../support/mcp.js';

const CONFIG = 'src/app/app.config.ts';

describe.each(majors(22))('remove, verify and doctor, on Angular %i', (major) => {
  test('remove undoes libraries after a squash and later work, and refuses while they are needed', async () => {
    const app = App.withTool(major);
    const first = app.git('rev-parse', 'HEAD');
    const added = await app.add(['tailwind', 'ngrx-store']);
    expect(added.exitCode, added.stderr).toBe(0);
    expect(named(added.result, 'ngrx-store').bundleGrowth).toBeGreaterThan(5000);
    expect(app.read(added.result.report)).toContain('provideStore()');
    expect(app.read(added.result.summary)).toContain('p-4.25 gives 17px padding');

    app.git('reset', '--soft', first);
    app.edit(CONFIG, 'provideStore()', "provideStore(),\n    { provide: 'own', useValue: 1 }");
    app.commit({
      'src/styles.css': `${app.read('src/styles.css')}\nh1 {\n  color: red;\n}\n`,
      'src/app/cart.ts': "export { Store } from '@ngrx/store';\n",
      'src/app/app.html': '<h1 class="m-8">Shop</h1>\n',
    });
    const before = app.state();
    const imported = await app.remove(['@ngrx/store']);
    expect([imported.exitCode, imported.result.error.message]).toEqual([
      2,
      expect.stringContaining('src/app/cart.ts:1'),
    ]);
    const styled = await app.remove(['Tailwind']);
    expect(named(styled.result, 'tailwind').error).toMatchObject({
      code: 'still-needed',
      message: expect.stringContaining('app.html:1 uses its class m-8'),
    });
    expect(app.state()).toEqual(before);

    app.commit({ 'src/app/cart.ts': 'export {};\n', 'src/app/app.html': '<h1>Shop</h1>\n' });
    const { result, all } = await app.ng([
      'generate',
      '@fam/integrate:remove',
      'tailwind',
      'ngrx-store',
      '--yes',
    ]);
    expect(outcomes(result), all).toEqual(['ngrx-store removed none', 'tailwind removed none']);
    expect(app.subjects().slice(-2)).toEqual([
      'chore: remove ngrx-store',
      'chore: remove tailwind',
    ]);
    expect(app.git('status', '--porcelain')).toBe('');
    expect(app.git('diff', '--name-only', first).split('\n')).toEqual([
      'PROJECT_MANIFEST.json',
      CONFIG,
      'src/app/app.html',
      'src/app/cart.ts',
      'src/styles.css',
    ]);
    expect(app.read(CONFIG)).toContain("provide: 'own'");
    expect(app.read(CONFIG) + app.read('src/styles.css')).not.toMatch(/store|tailwind/i);
    expect(app.read('src/styles.css')).toContain('color: red');
    expect(existsSync(join(app.root, 'node_modules/@ngrx/store'))).toBe(false);
  });

  test.runIf(inject('mode') === 'matrix')(
    'what was installed by other means is proved or completed, never set up twice',
    async () => {
      const app = App.withTool(major);
      await app.run(app.node, [ngScript(app.root), 'add', '@ngrx/store', '--skip-confirmation']);
      await app.run('npm', ['install', '--ignore-scripts', 'tailwindcss']);
      app.commit({ 'src/styles.css': "@import 'tailwindcss';\n" });
      const config = app.read(CONFIG);

      const { result, stderr } = await app.add(['ngrx-store', 'tailwind']);
      expect(outcomes(result), stderr).toEqual([
        'ngrx-store integrated works',
        'tailwind integrated works',
      ]);
      expect(app.read(CONFIG)).toBe(config);
      expect(app.read('src/styles.css').match(/@import/g)).toHaveLength(1);

      const own = library('own', {
        ngAdd: `edit('src/main.ts', (text) => "import 'own';" + text);`,
        files: { 'index.js': '' },
      });
      await app.run(app.node, [ngScript(app.root), 'add', own, '--skip-confirmation']);
      app.commit();
      expect(outcomes((await app.add(['own'])).result)).toEqual(['own integrated loads']);
      expect(app.read('src/main.ts').match(/import .own./g)).toHaveLength(1);

      app.git('rm', '--quiet', '.postcssrc.json', named(result, 'tailwind').reference);
      app.commit();
      const { call } = await connect(app.node, app.bin, app.root, app.env);
      const { findings } = (await call('doctor')).structuredContent;
      const { fix } = findings.find(({ topic }) => topic === 'references');
      expect(named((await app.verify()).result, 'tailwind').status).toBe('broken');
      expect(outcomes((await app.fam([...fix.split(' ').slice(1), '--yes'])).result)).toEqual([
        'tailwind integrated works',
      ]);
      expect(
        (await call('remove', { libraries: ['ngrx-store'] })).structuredContent.error.code,
      ).toBe('still-needed');
      expect((await app.verify()).exitCode).toBe(0);
    },
  );
});
