import { symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { browserPath } from '../../scripts/lib/browser.mjs';
import { BREAKS_BUILD, tinyWorkspace } from '../../scripts/lib/tiny-workspace.mjs';
import { doctorCommand } from '../../src/cli/flags.js';
import { doctor, integrate } from '../../src/index.js';
import { bareWorkspace, folder, git, read, write } from '../support/files.js';

const faultsOf = ({ findings }) =>
  findings.filter(({ level }) => level !== 'ok').map(({ topic, fix }) => `${topic}: ${fix}`);

test('finds nothing in a sound workspace', async () => {
  const diagnosis = await doctor({
    cwd: bareWorkspace({ 'package-lock.json': {} }),
    browser: await browserPath(),
  });
  expect([diagnosis.exitCode, faultsOf(diagnosis), diagnosis.findings.length]).toEqual([0, [], 8]);
});

test('gives each problem with its fix', async () => {
  const cwd = bareWorkspace(
    {
      'package-lock.json': {},
      'npm-shrinkwrap.json': {},
      'POST_INSTALL_ACTIONS.md': '## acme\n- [ ] Get a key.',
      'PROJECT_MANIFEST.json':
        '{ // mine\n "style": "less", "integrations": [{ "name": "acme" }, { "name": "gone" }, "wish"] }',
    },
    {
      '@angular/core': { version: '21.2.0', engines: { node: '>=99' } },
      acme: { version: '1.0.0', peerDependencies: { '@angular/core': '^20', part: '^2' } },
    },
  );
  write(cwd, { 'notes.txt': '' });
  git(cwd, 'config', 'user.name', '');
  const diagnosis = await doctor({ cwd, browser: 'no-such-browser' });
  expect(diagnosis.exitCode).toBe(1);
  expect(faultsOf(diagnosis)).toEqual([
    expect.stringMatching(/^git: git config user.name/),
    'git: git add -A && git commit',
    'node: nvm install 99',
    'package-manager: git rm npm-shrinkwrap.json',
    expect.stringMatching(/^browser: .*playwright-core install/),
    'manifest: fam-integrate doctor --fix',
    'manifest: fam-integrate remove gone',
    'manifest: fam-integrate add',
    'peers: ng update acme',
    "peers: npm add 'part@^2'",
    'references: fam-integrate add acme --refresh',
    'actions: Do it, and tick it in POST_INSTALL_ACTIONS.md.',
  ]);

  await doctor({ cwd, browser: 'no-such-browser', fix: true });
  expect(read(cwd, 'PROJECT_MANIFEST.json')).toContain('// mine\n "style": "css"');
});

test('still takes the older names of --fix', async () => {
  const cwd = bareWorkspace({ 'PROJECT_MANIFEST.json': '{ "style": "less" }' });
  await doctor({ cwd, browser: 'none', mendManifest: true });
  expect(read(cwd, 'PROJECT_MANIFEST.json')).toContain('"css"');
  expect(doctorCommand().parse(['--mend-manifest'], { from: 'user' }).opts().fix).toBe(true);
});

const STOPS_ADD = {
  'a broken team recipe': () => bareWorkspace({ '.integrate/recipes/other.json': { steps: 1 } }),
  'a broken proof': () =>
    bareWorkspace(
      {
        'PROJECT_MANIFEST.json': { integrations: [{ name: 'acme', recipe: 'supplied' }] },
        '.integrate/proofs/acme.json': { proof: 1 },
      },
      { acme: '1.0.0' },
    ),
  'uncommitted work': () => write(bareWorkspace(), { 'notes.txt': '' }),
  'a stale index.lock': () => {
    const root = write(bareWorkspace(), { '.git/index.lock': '' });
    utimesSync(join(root, '.git/index.lock'), 0, 0);
    return root;
  },
  'a linked folder of records': () => {
    const root = bareWorkspace({ '.gitignore': 'node_modules\n.integrate' });
    symlinkSync(folder(), join(root, '.integrate'));
    return root;
  },
};

test.each(Object.keys(STOPS_ADD))('finds %s in the words with which add refuses', async (fault) => {
  const cwd = STOPS_ADD[fault]();
  const { exitCode, error } = await integrate({ cwd, libraries: ['./none'], offline: true });
  expect(exitCode).toBe(2);
  expect((await doctor({ cwd, browser: 'none' })).findings).toContainEqual(
    expect.objectContaining({ level: 'error', message: error.message }),
  );
});

test('finds that the app does not build', async () => {
  const cwd = tinyWorkspace(folder(), { 'src/broken.ts': BREAKS_BUILD });
  const { ok, findings } = await doctor({ cwd, browser: await browserPath(), build: true });
  expect([ok, findings.at(-1)]).toMatchObject([
    false,
    { topic: 'build', message: expect.stringContaining(BREAKS_BUILD) },
  ]);
});

test('names a broken file with its line, and still looks at the rest', async () => {
  const { findings } = await doctor({
    cwd: bareWorkspace({ 'PROJECT_MANIFEST.json': '{\n"style" 1 }' }),
    browser: 'none',
  });
  expect(findings.map(({ topic }) => topic)).toEqual(['manifest', 'git', 'browser']);
  expect(findings[0].message).toContain('line 2');
});
