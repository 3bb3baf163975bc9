import fc from 'fast-check';
import { expect, test } from 'vitest';
import { urlsByLibrary, optionsByLibrary } from '../../src/plan/flags-by-library.js';
import { parseRequests, splitLibraries } from '../../src/plan/requests.js';
import { resolveLibraries } from '../../src/plan/resolve.js';
import { byPreference } from '../../src/registry/registry.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { bareWorkspace, folder, SEEDED } from '../support/files.js';
import { entry, registryOf } from '../support/registry.js';

const angular = (range) => ({ '@angular/core': range });

async function resolve(words, packages, { catalog = [], root = bareWorkspace() } = {}) {
  const sources = { catalog, registry: registryOf(packages) };
  const libraries = await resolveLibraries(
    await readWorkspace(root),
    await parseRequests(words, root, sources),
    sources,
  );
  return libraries.map(({ release, peers }) =>
    [release, ...peers].map(({ name, version }) => `${name}@${version}`).join(' '),
  );
}

test('takes the newest release whose peers fit', async () => {
  const ui = {
    '1.0.0': angular('^20'),
    '2.0.0': angular('^21'),
    '2.1.0': angular('^21'),
    '3.0.0': angular('^22'),
  };
  expect(await resolve(['ui'], { ui })).toEqual(['ui@2.1.0']);
  expect(await resolve(['ui@~2.0'], { ui })).toEqual(['ui@2.0.0']);
});

test('skips a release that is deprecated or ahead of latest', () => {
  const release = (version, more) => ({ version, 'dist-tags': { latest: '2.0.0' }, ...more });
  const sorted = byPreference([
    release('3.0.0'),
    release('2.0.0', { deprecated: 'broken' }),
    release('1.9.0'),
  ]);
  expect(sorted.map(({ version }) => version)).toEqual(['1.9.0', '3.0.0', '2.0.0']);
});

test('refuses with the peer range, and falls back to no ancient release without peers', async () => {
  const resolving = resolve(['ui'], {
    ui: { '0.0.1': {}, '5.0.0': { rxjs: '^7', ...angular('^20.0.0') } },
  });
  await expect(resolving).rejects.toThrow(
    'ui has no release that fits Angular 21: the newest, 5.0.0, needs @angular/core ^20.0.0, not 21.2.0.',
  );
});

test('falls back to an open range, but not to one from View Engine', async () => {
  const ui = { '0.8.0': angular('>= 5.0.0'), '5.0.0': angular('^20') };
  await expect(resolve(['ui'], { ui })).rejects.toThrow('the newest, 5.0.0, needs');
  expect(await resolve(['ui'], { ui: { ...ui, '4.0.0': angular('>=16') } })).toEqual(['ui@4.0.0']);
  expect(await resolve(['ui'], { ui: { ...ui, '5.0.0': angular('^22') } })).toEqual(['ui@0.8.0']);
});

test('brings in a missing peer at a version that fits too', async () => {
  const packages = {
    ui: { '1.0.0': { motion: '>=20' } },
    motion: { '21.2.0': angular('21.2.0'), '21.2.9': angular('21.2.9') },
  };
  expect(await resolve(['ui'], packages)).toEqual(['ui@1.0.0 motion@21.2.0']);
});

test('gives a shared peer to each library, since the first may be rolled back', async () => {
  const packages = {
    a: { '1.0.0': { shared: '^1' } },
    b: { '1.0.0': { shared: '*' } },
    shared: { '1.0.0': {}, '2.0.0': {} },
  };
  expect(await resolve(['a', 'b'], packages)).toEqual([
    'a@1.0.0 shared@1.0.0',
    'b@1.0.0 shared@1.0.0',
  ]);
});

test('picks one consistent set where the registry has some packages a release ahead', async () => {
  const packages = { 'kit-package': { '1.0.0': {}, '1.1.0': {} }, plugin: { '1.0.0': {} } };
  const catalog = [entry('kit', { lockstep: ['plugin'] })];
  expect(await resolve(['KIT'], packages, { catalog })).toEqual(['kit-package@1.0.0 plugin@1.0.0']);
});

test('respects what installed packages ask of the new one', async () => {
  const root = bareWorkspace({}, { builder: { version: '1.0.0', peerDependencies: { ui: '^1' } } });
  expect(await resolve(['ui'], { ui: { '1.5.0': {}, '2.0.0': {} } }, { root })).toEqual([
    'ui@1.5.0',
  ]);
});

test('keeps an installed version', async () => {
  const root = bareWorkspace({}, { ui: '1.0.0' });
  expect(await resolve(['ui'], { ui: { '2.0.0': {} } }, { root })).toEqual(['ui@1.0.0']);
});

test('pulls in a catalog library that is a peer, first and within the range', async () => {
  const packages = {
    plugin: { '1.0.0': { 'kit-package': '^1' } },
    'kit-package': { '1.2.0': {}, '2.0.0': {} },
  };
  expect(await resolve(['plugin'], packages, { catalog: [entry('kit')] })).toEqual([
    'kit-package@1.2.0',
    'plugin@1.0.0',
  ]);
});

test.each([
  [
    'two libraries that need different peers',
    ['a', 'b'],
    [],
    'b has no release that fits this workspace: the newest, 1.0.0, needs shared ^2, not 1.0.0',
  ],
  ['a cycle', ['egg', 'hen'], [], 'egg → hen → egg'],
  [
    'a declared conflict',
    ['kit', 'a'],
    [entry('kit', { conflicts: { a: 'both reset styles.' } })],
    'kit cannot share an app with a: both reset',
  ],
  [
    'too old an Angular',
    ['kit'],
    [entry('kit', { angular: '>=22' })],
    'kit needs Angular >=22, and this workspace has 21.2.0',
  ],
  [
    'a release that the recipe is not for',
    ['kit'],
    [entry('kit', { versions: '^2' })],
    'written for kit-package ^2, not 1.0.0',
  ],
  ['an unknown name', ['nothing'], [], 'nothing is neither in the catalog nor in the registry'],
  ['one library in two versions', ['shared@1', 'shared@2'], [], 'asked for twice'],
  ['a name that is a flag', ['--global'], [], 'is not a library'],
  ['a missing tarball', ['./lost.tgz'], [], 'there is no such file'],
  ['a folder that is no package', ['./src'], [], 'holds no package.json'],
])('refuses %s', async (_, words, catalog, message) => {
  const packages = {
    a: { '1.0.0': { shared: '^1' } },
    b: { '1.0.0': { shared: '^2' } },
    shared: { '1.0.0': {}, '2.0.0': {} },
    egg: { '1.0.0': { hen: '*' } },
    hen: { '1.0.0': { egg: '*' } },
    'kit-package': { '1.0.0': {} },
  };
  await expect(resolve(words, packages, { catalog })).rejects.toThrow(message);
});

test('puts every prerequisite first, once, for any graph without a cycle', async () => {
  const root = bareWorkspace();
  const names = [...'abcdefg'];
  const graph = fc.tuple(...names.map((_, index) => fc.subarray(names.slice(0, index))));
  await fc.assert(
    fc.asyncProperty(graph, fc.shuffledSubarray(names, { minLength: 1 }), async (needs, asked) => {
      const catalog = names.map((name, index) => entry(name, { requires: needs[index] }));
      const packages = Object.fromEntries(catalog.map((each) => [each.package, { '1.0.0': {} }]));
      const order = (await resolve(asked, packages, { catalog, root })).map(([name]) => name);

      const closure = (name) => [name, ...needs[names.indexOf(name)].flatMap(closure)];
      expect(order.toSorted()).toEqual([...new Set(asked.flatMap(closure))].sort());
      order.forEach((name, index) =>
        expect(order.slice(0, index)).toEqual(expect.arrayContaining(needs[names.indexOf(name)])),
      );
      if (needs.flat().length === 0) expect(order).toEqual(asked);
    }),
    SEEDED,
  );
});

test('splits at commas and spaces, but not inside a path or a range', () => {
  const root = folder({ 'my lib, v2.tgz': '' });
  expect(splitLibraries(['a,b,', 'c d', 'my lib, v2.tgz', 'e@>=1 <3'], root)).toEqual([
    ...'abcd',
    'my lib, v2.tgz',
    'e@>=1 <3',
  ]);
});

test('sorts --set and --url by library', () => {
  const libraries = [{ name: 'chart.js', package: 'chart.js' }, entry('kit')];
  expect(
    Object.fromEntries(optionsByLibrary({ 'chart.js.a': 1, 'KIT-package.b': 2 }, libraries)),
  ).toEqual({
    'chart.js': { a: 1 },
    kit: { b: 2 },
  });
  expect(() => optionsByLibrary({ 'other.a': 1 }, libraries)).toThrow('chart.js, kit');
  const plain = 'https://example.com/?a=b';
  expect(urlsByLibrary([plain, `kit=${plain}`], libraries, [libraries[1]]).get('kit')).toEqual([
    plain,
    plain,
  ]);
  expect(() => urlsByLibrary([plain], libraries, libraries)).toThrow('does not name one');
});

const core = (version) => ({
  '@angular/core': { version, 'ng-update': { packageGroup: ['@angular/core', '@angular/i18n'] } },
});
const each = (versions, peers) => Object.fromEntries(versions.map((version) => [version, peers]));

test.each([
  ['21.0.5', '21.0.7'],
  ['21.1.2', '21.0.7'],
  ['21.3.4', '21.3.2'],
  ['21.4.0', '21.3.2'],
])("with Angular %s installed, takes %s of Angular's own library", async (installed, wanted) => {
  const root = bareWorkspace({}, core(installed));
  const versions = each(['20.2.0', '21.0.1', '21.0.7', '21.2.0', '21.3.2'], angular('>=20'));
  const packages = { '@angular/widgets': versions, widgets: versions };
  expect(await resolve(['@angular/widgets', 'widgets'], packages, { root })).toEqual([
    `@angular/widgets@${wanted}`,
    'widgets@21.3.2',
  ]);
});

test("takes a peer from Angular's package group at the installed patch", async () => {
  const packages = {
    ui: { '1.0.0': { '@angular/i18n': '^21' } },
    '@angular/i18n': each(['21.2.4', '21.2.5', '21.2.9'], {}),
  };
  expect(await resolve(['ui'], packages, { root: bareWorkspace({}, core('21.2.5')) })).toEqual([
    'ui@1.0.0 @angular/i18n@21.2.5',
  ]);
});

test('a release whose version cannot be compared is left out', () => {
  const releases = ['3.11.01', '5.0.0'].map((version) => ({
    name: 'old',
    version,
    'dist-tags': { latest: '5.0.0' },
  }));
  expect(byPreference(releases).map(({ version }) => version)).toEqual(['5.0.0']);
});
