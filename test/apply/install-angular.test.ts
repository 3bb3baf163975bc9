import { expect, test } from 'vitest';
import { installDeclared, watchAngularVersions } from '../../src/apply/install-angular.js';
import { installAll } from '../../src/apply/install.js';
import { parseSteps } from '../../src/recipes/schema.js';
import { Runner } from '../../src/system/runner.js';
import { installedPackage } from '../../src/workspace/packages.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { application, bareWorkspace, folder, read, write } from '../support/files.js';
import { localRegistry } from '../support/local-registry.js';

const packageGroup = ['@angular/core', '@angular/compiler', '@angular/i18n', '@angular/router'];
const patches = (fields) =>
  Object.fromEntries(['21.2.5', '21.2.9'].map((version) => [version, fields(version)]));
const PACKAGES = {
  '@angular/compiler': patches(() => ({})),
  '@angular/core': patches((version) => ({
    'ng-update': { packageGroup },
    peerDependencies: { '@angular/compiler': version },
  })),
  '@angular/i18n': patches((version) => ({ peerDependencies: { '@angular/compiler': version } })),
  '@angular/router': patches((version) => ({ peerDependencies: { '@angular/core': version } })),
  server: { '1.0.0': { peerDependencies: { '@angular/i18n': '^21', '@angular/router': '^21' } } },
  '@angular/widgets': { '21.2.1': {}, '21.3.0': {} },
  ui: { '1.0.0': { peerDependencies: { '@angular/core': '^21', '@angular/i18n': '^21' } } },
};

/** Installed by npm at 21.2.5, with ranges that allow 21.2.9. */
async function appSomePatchesBehind() {
  const root = folder({
    '.npmrc': `registry=${await localRegistry(PACKAGES)}\ncache=${folder()}\n`,
    'angular.json': { version: 1, projects: { shop: application() } },
    'package.json': { name: 'shop' },
  });
  const runner = new Runner({ cwd: root });
  const specs = ['@angular/core@21.2.5', '@angular/compiler@21.2.5', '@angular/router@21.2.5'];
  await runner.run('npm', ['install', '--no-audit', ...specs]);
  const versions = (...names) => names.map((name) => installedPackage(root, name)?.version);
  return { root, runner, versions, workspace: await readWorkspace(root) };
}

test("adds Angular's own package before a library that needs it, at the installed version", async () => {
  const { runner, versions, workspace } = await appSomePatchesBehind();
  const steps = parseSteps([
    { kind: 'install', packages: ['ui@1.0.0'] },
    { kind: 'install', packages: ['@angular/i18n@^21.0.0'], dev: true },
  ]);
  await installAll(steps, workspace, runner);
  expect(versions('@angular/core', '@angular/i18n', 'ui')).toEqual(['21.2.5', '21.2.5', '1.0.0']);
});

test('keeps the installed Angular where npm itself installs one of its packages as a peer', async () => {
  const { root, runner, versions, workspace } = await appSomePatchesBehind();
  const { dependencies } = JSON.parse(read(root, 'package.json'));
  await installAll(
    parseSteps([{ kind: 'install', packages: ['server@1.0.0'] }]),
    workspace,
    runner,
  );
  expect(versions('@angular/core', '@angular/i18n')).toEqual(['21.2.5', '21.2.5']);
  const declared = { name: 'shop', dependencies: { ...dependencies, server: '^1.0.0' } };
  expect(JSON.parse(read(root, 'package.json'))).toEqual(declared);
  expect(JSON.parse(read(root, 'package-lock.json')).packages['']).toEqual(declared);
});

test('does the same for what a schematic writes into package.json', async () => {
  const { root, runner, versions, workspace } = await appSomePatchesBehind();
  const before = read(root, 'package.json');
  const manifest = JSON.parse(before);
  Object.assign(manifest.dependencies, {
    '@angular/core': '^21.2.9',
    '@angular/widgets': '^21.0.0',
    ui: '^1.0.0',
  });
  write(root, { 'package.json': { ...manifest, devDependencies: { '@angular/i18n': '^21.2.5' } } });
  await installDeclared(runner, workspace, before);

  expect(versions('@angular/core', '@angular/i18n', '@angular/widgets', 'ui')).toEqual([
    '21.2.5',
    '21.2.5',
    '21.2.1',
    '1.0.0',
  ]);
  expect(JSON.parse(read(root, 'package.json'))).toMatchObject({
    dependencies: { '@angular/core': '^21.2.5' },
    devDependencies: { '@angular/i18n': '^21.2.5' },
  });
});

test('refuses an update of Angular that no step names', () => {
  const root = bareWorkspace();
  const naming = parseSteps([{ kind: 'install', packages: ['@angular/core@21.2.9'] }]);
  const [unasked, asked] = [watchAngularVersions(root, []), watchAngularVersions(root, naming)];
  write(root, { 'node_modules/@angular/core/package.json': { version: '21.2.9' } });
  expect(unasked).toThrow('@angular/core from 21.2.0 to 21.2.9');
  expect(asked).not.toThrow();
});
