import { expect, onTestFinished, test, vi } from 'vitest';
import { parseRequests } from '../../src/plan/requests.js';
import { resolveLibraries } from '../../src/plan/resolve.js';
import { NpmRegistry, byPreference } from '../../src/registry/registry.js';
import { registrySettings, releasePolicy } from '../../src/registry/settings.js';
import { Runner } from '../../src/system/runner.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { bareWorkspace, folder } from '../support/files.js';
import { localRegistry } from '../support/local-registry.js';

const HOURS_OLD = { '1.0.0': 2400, '1.1.0': 50, '1.2.0': 1 };

const pnpm = (version, settings = '') => ({
  'pnpm-lock.yaml': '',
  'pnpm-workspace.yaml': settings,
  'node_modules/.modules.yaml': `packageManager: pnpm@${version}\n`,
});
const yarn = (format, settings = '') => ({
  'yarn.lock': `__metadata:\n  version: ${format}\n`,
  '.yarnrc.yml': settings,
});

async function resolve(word, files, more = {}) {
  vi.stubEnv('XDG_CONFIG_HOME', folder());
  onTestFinished(() => void vi.unstubAllEnvs());
  const workspace = await readWorkspace(bareWorkspace(files));
  const policy = await releasePolicy(workspace);
  const releases = Object.entries(HOURS_OLD).map(([version, hours]) => ({
    name: '@acme/kit',
    version,
    published: Date.now() - hours * 3_600_000,
    ...more[version],
  }));
  const wanted = (range) => releases.filter(({ version }) => range === '*' || range === version);
  const registry = { releases: async (_, range) => byPreference(wanted(range), policy) };
  const sources = { catalog: [], registry };
  const requests = await parseRequests([word], workspace.root, sources);
  return (await resolveLibraries(workspace, requests, sources))[0];
}

test.each([
  ['npm', '1.2.0', {}],
  ['npm, in days', '1.0.0', { '.npmrc': '\ufeff; a week\r\nmin-release-age = 7\r\n' }],
  ['npm, by a date', '1.0.0', { '.npmrc': `before=${new Date(Date.now() - 3e8).toISOString()}` }],
  ['npm, exempt', '1.2.0', { '.npmrc': 'min-release-age=7\nmin-release-age-exclude[]=@acme/*' }],
  ['pnpm 10', '1.2.0', pnpm('10.28.2')],
  ['pnpm 10, set', '1.1.0', { ...pnpm('10.28.2'), '.npmrc': 'minimum-release-age=120' }],
  ['pnpm 11', '1.1.0', pnpm('11.0.0')],
  ['pnpm 12, off', '1.2.0', pnpm('12.0.0', 'minimumReleaseAge: 0')],
  [
    'pnpm 12, one release exempt',
    '1.1.0',
    pnpm('12.0.0', "minimumReleaseAge: 10080\nminimumReleaseAgeExclude: ['@acme/kit@1.1.0']"),
  ],
  ['Yarn 4', '1.1.0', yarn(10)],
  ['Yarn 4, an earlier lock file', '1.2.0', yarn(8)],
  ['Yarn 4, for a scope', '1.0.0', yarn(10, 'npmScopes: { acme: { npmMinimalAgeGate: 1w } }')],
  ['Yarn 4, preapproved', '1.2.0', yarn(10, "npmPreapprovedPackages: ['@acme/*']")],
  ['Bun', '1.0.0', { 'bun.lock': '', 'bunfig.toml': '[install]\nminimumReleaseAge = 259200' }],
])('%s: the newest release that it would install is %s', async (_, version, files) => {
  expect((await resolve('@acme/kit', files)).release.version).toBe(version);
});

test('says why a release was skipped, and refuses one by name only where the manager would', async () => {
  const { skippedRelease } = await resolve('@acme/kit', yarn(10));
  expect(skippedRelease.reason).toBe('is younger than npmMinimalAgeGate allows');
  await expect(resolve('@acme/kit@1.2.0', yarn(10))).rejects.toMatchObject({
    code: 'no-release',
    hint: expect.stringContaining('npmPreapprovedPackages'),
  });
  expect((await resolve('@acme/kit@1.2.0', pnpm('11.0.0'))).release.version).toBe('1.2.0');
});

test('skips a release that cannot run on the Node of devEngines', async () => {
  const devEngines = { runtime: { name: 'node', version: '^18' } };
  const files = { 'package.json': { dependencies: { '@angular/core': '21.2.0' }, devEngines } };
  const { release } = await resolve('@acme/kit', files, { '1.2.0': { engines: { node: '>=20' } } });
  expect(release.version).toBe('1.1.0');
});

test("asks the registry of pnpm's settings, where devEngines rules npm out", async () => {
  const url = await localRegistry({ '@acme/kit': { '1.0.0': { hoursOld: 5 } } });
  const root = bareWorkspace({
    ...pnpm('12.0.0', `registries:\n  ${url}/:\n    scopes: ['@acme']\n`),
    '.npmrc': `cache=${folder()}`,
    'package.json': { devEngines: { packageManager: { name: 'pnpm', onFail: 'error' } } },
  });
  const { env } = await registrySettings(await readWorkspace(root));
  const registry = new NpmRegistry(new Runner({ cwd: root }), env);
  const [{ published }] = await registry.releases('@acme/kit', '*');
  expect((Date.now() - published) / 3_600_000).toBeCloseTo(5, 1);
  const tarball = await registry.contents(`${url}/@acme/kit/-/kit-1.0.0.tgz`);
  expect(tarball.manifest.version).toBe('1.0.0');
});
