// Real package managers on a small project and a registry on loopback. Nothing is built.
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, inject, onTestFinished, test, vi } from 'vitest';
import { commitFirst, environmentFor } from '../../scripts/lib/apps.mjs';
import { applySteps } from '../../src/apply/steps.js';
import { parseSteps } from '../../src/recipes/schema.js';
import { Originals } from '../../src/record/originals.js';
import { Repository } from '../../src/record/repository.js';
import { Transaction } from '../../src/record/transaction.js';
import { Runner } from '../../src/system/runner.js';
import { installerEnv } from '../../src/workspace/managers/dialects.js';
import { removePackages } from '../../src/workspace/package-manager.js';
import { installedPackage } from '../../src/workspace/packages.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { application, folder, git, read, snapshot } from '../support/files.js';
import { localRegistry } from '../support/local-registry.js';
import { managerBin, MANAGERS } from '../support/managers.js';

const LABELS = inject('mode') === 'matrix' ? Object.keys(MANAGERS) : ['npm', 'pnpm 11'];
const PATCH = "require('fs').appendFileSync('node_modules/base/index.js', '// patched\\n');";

function settingsFor(label, url, cache, more = {}) {
  if (label === 'yarn 4') {
    const own = `nodeLinker: node-modules\nenableTelemetry: false\nglobalFolder: ${cache}\nnpmRegistryServer: ${url}\nunsafeHttpWhitelist: [127.0.0.1]\n`;
    return { '.yarnrc.yml': own + (more.yarnrc ?? '') };
  }
  return {
    '.npmrc': `registry=${url}/\n${more.npmrc ?? ''}`,
    ...(label === 'yarn 1' && { '.yarnrc': `registry "${url}"\ndisable-self-update-check true\n` }),
  };
}

/** An installed and committed project. With `app`, that is a monorepo, and the app is in that folder. */
async function project(label, { prefix = '^', manifest = {}, files = {}, app = '', ...more } = {}) {
  const { command, frozen } = MANAGERS[label];
  const [home, marks] = [folder(), folder()];
  vi.stubEnv('PATH', [managerBin(label, home), environmentFor(22).PATH].join(delimiter));
  for (const name of ['npm_config_cache', 'YARN_CACHE_FOLDER', 'BUN_INSTALL_CACHE_DIR'])
    if (label !== 'yarn 4') vi.stubEnv(name, join(home, name));
  for (const name of ['XDG_CACHE_HOME', 'XDG_DATA_HOME']) vi.stubEnv(name, join(home, name));
  // Under CI, pnpm and Yarn would not write the first lock file.
  for (const name of ['CI', 'npm_config_registry']) vi.stubEnv(name, undefined);
  onTestFinished(() => void vi.unstubAllEnvs());

  const url = await localRegistry({
    '@angular/core': { '21.2.0': {} },
    base: { '1.0.0': {}, '2.0.0': {} },
    tool: { '1.0.0': {} },
    kit: { '1.0.0': {}, '1.1.0': {} },
    picky: { '1.0.0': { peerDependencies: { '@angular/core': '^20.0.0' } } },
    native: { '1.0.0': { scripts: { postinstall: `touch '${marks}/ran'` } } },
    wrapper: { '1.0.0': { dependencies: { native: '1.0.0' } } },
  });
  const top = folder({
    '.gitignore': 'node_modules\n.yarn/install-state.gz\n',
    ...(app && { 'package.json': { name: 'all', private: true, workspaces: [app] } }),
    [join(app, 'angular.json')]: { version: 1, projects: { shop: application() } },
    [join(app, 'package.json')]: {
      name: 'shop',
      version: '0.0.0',
      private: true,
      dependencies: { '@angular/core': `${prefix}21.2.0`, base: `${prefix}1.0.0` },
      devDependencies: { tool: `${prefix}1.0.0` },
      ...manifest,
    },
    ...settingsFor(label, url, home, more),
    ...files,
  });
  const root = join(top, app);
  const passes = async (cwd, args, env) => {
    const { ok, output } = await new Runner({ cwd }).run(command, args, { env });
    expect(ok, output).toBe(true);
  };
  await passes(top, ['install']);
  commitFirst(top);

  const warnings = [];
  const warn = (message) => warnings.push(message);
  const runner = new Runner({ cwd: root, onWarning: warn });
  const repository = await Repository.open(runner);
  const workspace = await readWorkspace(root);
  let transaction = new Transaction(workspace, repository, new Originals(folder()));
  const apply = (...steps) =>
    applySteps(parseSteps(steps), { workspace, transaction, runner, warn });
  return {
    ...{ top, root, workspace, marks, warnings, passes, apply },
    add: (...packages) => apply({ kind: 'install', packages }),
    remove: (...names) =>
      transaction.changePackages(() => removePackages(runner, workspace.packageManager, names)),
    rollBack: async () => {
      transaction.restoreFiles(folder());
      await transaction.restoreModules(runner);
    },
    /** Commits what the transaction saw, which has to be all there is, and installs a clone of it. */
    commitAndClone: async () => {
      await transaction.commit(transaction.touched(), 'ours', runner);
      transaction = new Transaction(workspace, repository, new Originals(folder()));
      expect(git(top, 'status', '--porcelain', '--untracked-files=all')).toBe('');
      const clone = folder();
      git(clone, 'clone', '--quiet', top, '.');
      await passes(clone, frozen);
      return clone;
    },
    declared: (name) => JSON.parse(read(root, 'package.json')).dependencies[name],
  };
}

describe.each(LABELS)('%s', (label) => {
  const isPnpm = label.startsWith('pnpm');

  test.each(['^', '~', ''])(
    'declares the planned version as the others are: "%s"',
    async (prefix) => {
      const app = await project(label, { prefix });
      await app.add('kit@1.0.0');
      expect(app.declared('kit')).toBe(`${prefix}1.0.0`);
      expect(installedPackage(await app.commitAndClone(), 'kit').version).toBe('1.0.0');
    },
  );

  test('runs no install script, and leaves a commit that installs', async () => {
    const app = await project(label, { npmrc: 'strict-allow-scripts=true\n' });
    const before = snapshot(app.root).map((line) => line.split(' ')[0]);
    await app.add('wrapper@1.0.0');
    expect(readdirSync(app.marks)).toEqual([]);
    await app.commitAndClone();
    if (!['npm', 'pnpm 11', 'pnpm 12'].includes(label)) return;
    expect(readdirSync(app.marks)).toEqual([]);
    expect(app.warnings.join()).toContain('The install script of native was not run');
    await app.remove('wrapper');
    expect(snapshot(app.root).map((line) => line.split(' ')[0])).toEqual(before);
  });

  test("keeps scripts off in somebody else's call of the manager, even where they are allowed", async () => {
    const app = await project(label, {
      yarnrc: 'enableScripts: true\n',
      manifest: { trustedDependencies: ['native'] },
      files: isPnpm ? { 'pnpm-workspace.yaml': 'dangerouslyAllowAllBuilds: true\n' } : {},
    });
    await app.passes(app.root, ['add', 'native'], installerEnv(app.workspace.packageManager));
    expect(readdirSync(app.marks)).toEqual([]);
  });

  test("keeps the app's patch and its development packages, through an add and a rollback", async () => {
    const manifest = { scripts: { postinstall: 'node patch.cjs' } };
    const app = await project(label, { manifest, files: { 'patch.cjs': PATCH } });
    const state = () => [
      read(app.root, 'node_modules/base/index.js').includes('// patched'),
      existsSync(join(app.root, 'node_modules/tool')),
    ];
    vi.stubEnv('NODE_ENV', 'production');
    await app.add('kit@1.0.0');
    expect(state()).toEqual([true, true]);
    await app.add('base@2.0.0');
    await app.rollBack();
    expect(installedPackage(app.root, 'base').version).toBe('1.0.0');
    expect(state()).toEqual([true, true]);
  });

  test('brings the lock file up to an edit of package.json', async () => {
    const app = await project(label);
    await app.apply({
      kind: 'json',
      file: 'package.json',
      path: ['dependencies', 'kit'],
      value: '1.0.0',
    });
    expect(installedPackage(await app.commitAndClone(), 'kit').version).toBe('1.0.0');
  });

  test.runIf(label !== 'npm' && label !== 'bun')(
    'commits or rolls back the other files that the manager writes',
    async () => {
      const app = await project(label, {
        yarnrc: 'enableGlobalCache: false\n',
        npmrc: 'yarn-offline-mirror=./archives\n',
        files: isPnpm ? { 'pnpm-workspace.yaml': 'catalogMode: prefer\n' } : {},
      });
      const before = snapshot(app.root);
      await app.add('kit@1.0.0', 'base@2.0.0');
      expect(git(app.root, 'status', '--porcelain')).toMatch(
        /pnpm-workspace|archives|\.yarn\/cache/,
      );
      await app.rollBack();
      expect(snapshot(app.root)).toEqual(before);
      await app.add('kit@1.0.0', 'base@2.0.0');
      await app.commitAndClone();
    },
  );

  test("adds and removes at a monorepo's root", async () => {
    const app = await project(label, {
      manifest: { workspaces: ['libs/*'] },
      files: {
        'libs/one/package.json': { name: 'one', version: '1.0.0' },
        ...(isPnpm && { 'pnpm-workspace.yaml': "packages: ['libs/*']\n" }),
      },
    });
    await app.add('kit@1.1.0');
    expect(app.declared('kit')).toBe('^1.1.0');
    await app.remove('kit');
    expect(app.declared('kit')).toBeUndefined();
  });
});

test("npm: an override goes to the monorepo's root, and leaves with its package", async () => {
  const app = await project('npm', { app: 'apps/shop' });
  const before = read(app.top, 'package.json');
  const path = ['overrides', 'picky', '@angular/core'];
  await app.apply(
    { kind: 'json', file: 'package.json', path, value: '$@angular/core' },
    { kind: 'install', packages: ['picky@1.0.0'] },
  );
  await app.add('kit@1.0.0');
  await app.commitAndClone();
  await app.remove('picky');
  expect(read(app.top, 'package.json')).toBe(before);
});
