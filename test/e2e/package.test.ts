import { cpSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { publint } from 'publint';
import { list } from 'tar';
import { expect, inject, test } from 'vitest';
import { commitFirst } from '../../scripts/lib/apps.mjs';
import { CHECKOUT } from '../../scripts/lib/commands.mjs';
import { App, majors, outcomes } from '../support/app.js';
import { git } from '../support/files.js';

const bytesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .reduce((sum, entry) => sum + statSync(join(entry.parentPath, entry.name)).size, 0);

test('ships types, schemas, templates and references, no tests, and nothing that publint objects to', async () => {
  const paths = [];
  await list({
    file: inject('tarball'),
    onReadEntry: ({ path }) => paths.push(path.replace('package/', '')),
  });
  expect(paths).toEqual(
    expect.arrayContaining([
      'dist/src/index.d.ts',
      'recipe.schema.json',
      'PROJECT_MANIFEST.schema.json',
      'templates/report/page.html',
      'references/compatibility-matrix.md',
      'SKILL.md',
    ]),
  );
  expect(paths.filter((path) => /(^|\/)(test|bench|scripts)\/|\.test\./.test(path))).toEqual([]);
  expect(
    (await publint({ pkgDir: CHECKOUT, pack: 'npm', strict: true, level: 'warning' })).messages,
  ).toEqual([]);
});

test.each(inject('mode') === 'matrix' ? [19, ...majors()] : [22])(
  'adds under 60 MB to Angular %i, and no peer conflict',
  async (major) => {
    const app = App.fresh(major);
    const before = bytesIn(join(app.root, 'node_modules'));
    const { all } = await app.run('npm', [
      'install',
      '-D',
      '--ignore-scripts',
      '--prefer-offline',
      '--strict-peer-deps',
      inject('tarball'),
    ]);
    expect(all).not.toMatch(/ERESOLVE|EBADENGINE/);
    expect(bytesIn(join(app.root, 'node_modules')) - before).toBeLessThan(60e6);
  },
);

test.runIf(inject('mode') === 'matrix')(
  'runs its main job when installed from a git URL, on the oldest Node',
  async () => {
    const app = App.fresh(20, [], '20.19.0');
    const source = join(app.home, '..', `source-${Date.now()}`);
    for (const path of git(CHECKOUT, 'ls-files').split('\n'))
      cpSync(join(CHECKOUT, path), join(source, path));
    commitFirst(source);
    await app.run('npm', [
      'install',
      '-D',
      '--prefer-offline',
      `git+${pathToFileURL(source).href}`,
    ]);
    expect((await app.run(app.node, ['--version'])).stdout).toBe('v20.19.0');
    const { result, all } = await app.ng([
      'add',
      '@fam/integrate',
      'tailwind',
      'material',
      '--skip-confirmation',
      '--offline',
    ]);
    expect(outcomes(result), all).toEqual([
      'tailwind integrated works',
      'material integrated works',
    ]);
  },
);
