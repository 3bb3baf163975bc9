import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, inject, test } from 'vitest';
import { App, library, majors, named, outcomes } from '../support/app.js';
import { read, write } from '../support/files.js';
import { measureUsersComponent } from '../support/user-page.js';

const COMMAND = ['tailwind', 'material', '--skip-confirmation', '--offline'];
const PEAK_MEMORY = `
  if (process.argv[2] === 'add' && /ng\\.js$/.test(process.argv[1])) {
    const file = require('node:path').join(__dirname, 'peak');
    process.on('exit', () => require('node:fs').writeFileSync(file, String(process.resourceUsage().maxRSS)));
  }`;

describe.each(majors(22))('ng add <tarball> tailwind material, on Angular %i', (major) => {
  let app, first;

  beforeAll(async () => {
    app = App.fresh(major);
    write(app.home, { 'peak.cjs': PEAK_MEMORY });
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(join(app.home, 'peak.cjs'))}` };
    first = await app.ng(['add', inject('tarball'), ...COMMAND], { env });
  });

  test('exits 0 with three commits and a clean tree', () => {
    expect(first.exitCode, first.all).toBe(0);
    expect(app.subjects()).toEqual([
      'chore: add @fam/integrate',
      'chore: integrate tailwind',
      'chore: integrate material',
    ]);
    expect(app.git('status', '--porcelain')).toBe('');
    expect(outcomes(first.result)).toEqual([
      'tailwind integrated works',
      'material integrated works',
    ]);
    expect(first.all).not.toContain('Nothing to be done');
  });

  test("commits ng add's own install by itself, as a dev dependency", () => {
    expect(app.git('show', '--name-only', '--format=', 'HEAD~2')).toBe(
      'package-lock.json\npackage.json',
    );
    expect(JSON.parse(app.read('package.json')).devDependencies).toHaveProperty('@fam/integrate');
  });

  test("gives each commit the library's lock file, reference, manifest entry and actions", () => {
    for (const { name, version, commit, reference, screenshot } of first.result.libraries) {
      expect(reference).toBe(`.integrate/references/${name}-v${version}-ng${major}.llms.txt`);
      expect(app.git('show', '--name-only', '--format=', commit).split('\n')).toEqual(
        expect.arrayContaining([
          'package-lock.json',
          reference,
          'PROJECT_MANIFEST.json',
          'POST_INSTALL_ACTIONS.md',
        ]),
      );
      const { integrations } = JSON.parse(app.git('show', `${commit}:PROJECT_MANIFEST.json`));
      expect(integrations.at(-1)).toMatchObject({ name, version });
      expect(app.read(screenshot).slice(1, 4)).toBe('PNG');
    }
  });

  test("runs the app's tests and its development build, and gives a fresh app the standard setup", () => {
    expect(first.all).toMatch(/1 page: restyled · 2 tests pass · 1 other build passes/);
    expect(app.read('src/styles.css')).toContain("@import 'tailwindcss';");
  });

  test('leaves no playground, no dist folder and no link to Google', () => {
    expect(app.state().files.filter((file) => /playground|^dist/.test(file))).toEqual([]);
    expect(app.git('log', '--patch')).not.toMatch(/fam.playground/);
    expect(app.read('src/index.html')).not.toContain('fonts.g');
  });

  test('costs one build a library, and under 300 MB', () => {
    const logs = dirname(join(app.root, first.result.screenshot));
    const builds = readdirSync(logs)
      .filter((name) => name.endsWith('.log'))
      .map((name) => [name, read(logs, name).match(/^\$ The production build/gm)?.length]);
    expect(Object.fromEntries(builds)).toEqual({
      '_before.log': 1,
      'tailwind.log': 1,
      'material.log': 1,
      '_after.log': 1,
      '_targets.log': undefined,
    });
    const megabytes = (Number(read(app.home, 'peak')) * 1024) / 1e6;
    console.log(
      `Angular ${major}: ${Math.round(first.durationMs / 1000)} s, ${Math.round(megabytes)} MB`,
    );
    expect(megabytes).toBeLessThan(300);
  });

  test("styles the user's next component, with nothing in the CSS from our files", async () => {
    const records = [first.result.libraries[0].reference, 'POST_INSTALL_ACTIONS.md'];
    app.write(
      Object.fromEntries(records.map((path) => [path, `${app.read(path)}\nbg-lime-950\n`])),
    );
    const { css, ...measured } = await measureUsersComponent(app);
    app.git('checkout', '--', ...records);
    expect(measured).toMatchObject({
      padding: '16px',
      button: 'rgb(0, 92, 187)',
      strayLine: '0px',
      outline: '1px',
    });
    expect(css).toContain('.p-4');
    expect(css).not.toMatch(/bg-lime-950|137px|bg-sky-200/);
  });

  test('changes nothing on a second run', async () => {
    const before = app.state();
    const again = await app.ng(['add', '@fam/integrate', ...COMMAND]);
    expect(again.exitCode, again.all).toBe(0);
    expect(again.result.libraries.map(({ status }) => status)).toEqual([
      'already-integrated',
      'already-integrated',
    ]);
    expect(app.state()).toEqual(before);
  });

  test.runIf(inject('mode') === 'matrix')(
    'changes nothing on a second run from the tarball',
    async () => {
      const before = app.state();
      expect((await app.ng(['add', inject('tarball'), ...COMMAND])).exitCode).toBe(0);
      expect(app.state()).toEqual(before);
    },
  );

  test.runIf(inject('mode') === 'matrix')(
    'fails each proof once its setup is removed',
    async () => {
      const removals = {
        'no-postcss': [
          `tree.delete('.postcssrc.json')`,
          'tailwind: expected "p-4.25 gives padding", but padding-top is 0px',
        ],
        'no-theme': [
          `edit('angular.json', (text) => text.replace(/"src\\/[a-z]+-theme.scss",/g, ''))`,
          'material: expected "button is themed"',
        ],
        'no-icons': [
          `edit('angular.json', (text) => text.replace(/"@?material-(icons|symbols)[^"]*",/g, ''))`,
          'material: expected "icon font loads"',
        ],
        // Only on 20 does Tailwind draw the stray line.
        ...(major === 20 && {
          'no-field-fix': [
            `edit('src/styles.css', (text) => text.replace('border-inline-end-style: none;', ''))`,
            'material: expected "outlined field has no stray line", but border-inline-end-width is 1px',
          ],
        }),
      };
      const before = app.state();
      const { result } = await app.add(
        Object.entries(removals).map(([name, [ngAdd]]) => library(name, { ngAdd })),
      );
      for (const [name, [, message]] of Object.entries(removals)) {
        expect(named(result, name).status).toBe('rolled-back');
        expect(named(result, name).error.message).toContain(message);
        expect(existsSync(join(app.root, named(result, name).screenshot))).toBe(true);
      }
      expect(app.state()).toEqual(before);
    },
  );
});
