import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { integrate, plan } from '../../src/index.js';
import {
  application,
  bareWorkspace,
  folder,
  git,
  read,
  snapshot,
  write,
} from '../support/files.js';

const LIBRARY = { 'lib/package.json': { name: 'acme', version: '1.0.0' } };
const workspace = (files, installed) => bareWorkspace({ ...LIBRARY, ...files }, installed);
const attempt = (cwd, options) =>
  integrate({
    cwd,
    libraries: ['./lib'],
    offline: true,
    proof: false,
    confirm: () => false,
    ...options,
  });
const edited = (root, file, change) => ({ [file]: { ...JSON.parse(read(root, file)), ...change } });
const OWN_INSTALL = { devDependencies: { '@fam/integrate': '^1' } };

afterEach(() => vi.unstubAllEnvs());

const REFUSALS = {
  'not-a-workspace': () => [folder(LIBRARY)],
  'angular-too-old': () => [workspace({}, { '@angular/core': '18.2.0' })],
  'invalid-json': () => [workspace({ 'angular.json': '{' })],
  'invalid-manifest': () => [write(workspace(), { 'PROJECT_MANIFEST.json': { ssr: 'maybe' } })],
  'no-application': () => [
    workspace({
      'angular.json': { projects: { ui: { ...application(), projectType: 'library' } } },
    }),
  ],
  'project-required': () => [
    workspace({ 'angular.json': { projects: { a: application(), b: application() } } }),
  ],
  'unknown-project': () => [workspace(), { project: 'admin' }],
  'dirty-tree': () => [write(workspace(), { 'notes.txt': '' })],
  'mixed-changes': () => [write(workspace(), { 'package-lock.json': '' }), { allowDirty: true }],
  'repository-busy': () => [write(workspace(), { '.git/MERGE_HEAD': '' })],
  'no-libraries': () => [workspace(), { libraries: [] }],
  'invalid-option': () => [workspace(), { set: { 'acme.theme': 'dark' } }],
  'invalid-url': () => [workspace(), { url: ['javascript:alert(1)'] }],
  'no-browser': () => [workspace(), { proof: true, browser: 'no/such/chrome' }],
  declined: () => [workspace()],
  'not-installed': () => {
    const root = workspace();
    rmSync(join(root, 'node_modules'), { recursive: true });
    return [root];
  },
  'not-a-repository': () => {
    const root = workspace();
    rmSync(join(root, '.git'), { recursive: true });
    return [root];
  },
  'no-git-identity': () => {
    const root = workspace();
    vi.stubEnv('GIT_AUTHOR_NAME', '');
    return [root];
  },
};

test.each(Object.keys(REFUSALS))('refuses with %s, a hint and no change', async (code) => {
  const [root, options] = REFUSALS[code]();
  const before = snapshot(root);
  const result = await attempt(root, options);
  expect(result).toMatchObject({
    ok: false,
    exitCode: 2,
    error: { code, hint: expect.stringMatching(/\w/) },
  });
  expect(snapshot(root)).toEqual(before);
});

test("takes ng add's install and the CLI's analytics answer for clean", async () => {
  const root = workspace({ 'package-lock.json': '{}' });
  write(root, {
    ...edited(root, 'package.json', OWN_INSTALL),
    ...edited(root, 'angular.json', { cli: { analytics: false } }),
    'package-lock.json': '{ }',
    'result.json': '',
  });
  expect((await attempt(root, { ownFiles: [join(root, 'result.json')] })).error.code).toBe(
    'declined',
  );
  expect(git(root, 'rev-list', '--count', 'HEAD')).toBe('1');
});

test("does not take the user's edit to package.json for ng add's", async () => {
  const root = workspace();
  write(root, edited(root, 'package.json', { ...OWN_INSTALL, scripts: { mine: 'x' } }));
  expect((await attempt(root)).error.message).toBe('There are uncommitted changes: package.json.');
});

test("plans the manifest's wanted libraries from a subfolder, and warns of a newer Angular", async () => {
  const root = workspace(
    { 'PROJECT_MANIFEST.json': { integrations: ['./lib'] } },
    { '@angular/core': '23.0.0' },
  );
  const result = await plan({ cwd: join(root, 'src'), offline: true });
  expect(result.libraries).toMatchObject([{ name: 'acme', status: 'planned' }]);
  expect(result.warnings[0]).toContain('Angular 23 is newer');
});

test('believes the manifest only while the package is there', async () => {
  const files = { 'PROJECT_MANIFEST.json': { integratedLibraries: { acme: '1.0.0' } } };
  const statusIn = async (cwd) =>
    (await plan({ cwd, libraries: ['./lib'], offline: true })).libraries[0].status;
  expect(await statusIn(workspace(files, { acme: '1.0.0' }))).toBe('already-integrated');
  expect(await statusIn(workspace(files))).toBe('planned');
});
