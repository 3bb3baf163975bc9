import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { folder } from '../support/files.js';
import { listing, listingOf } from './listing.js';

const APP = { name: 'app', dependencies: { ms: '^2.0.0', ty: 'npm:@acme/types@^1.0.0', ui: '*' } };

const pnpm = (alias) => `importers:
  .: {}
  apps/app:
    dependencies:
      ms: { specifier: ^2.0.0, version: 2.1.3(@acme/types@1.4.0(ms@1.0.0)) }
      ty: { specifier: 'npm:@acme/types@^1.0.0', version: '${alias}' }
      ui: { specifier: '*', version: 'link:../ui' }
`;

const LOCKS = [
  [
    'npm 1',
    'package-lock.json',
    {
      dependencies: {
        app: { version: 'file:apps/app', dependencies: { ms: { version: '2.1.3' } } },
        ms: { version: '1.0.0' },
        ty: { version: 'npm:@acme/types@1.4.0' },
        ui: { version: 'file:apps/ui' },
      },
    },
  ],
  [
    'npm 3',
    'npm-shrinkwrap.json',
    {
      packages: {
        'apps/app': {},
        'apps/app/node_modules/ms': { version: '2.1.3' },
        'node_modules/ms': { version: '1.0.0' },
        'node_modules/ty': { name: '@acme/types', version: '1.4.0' },
        'node_modules/ui': { link: true },
      },
    },
  ],
  ['pnpm 6', 'pnpm-lock.yaml', pnpm('/@acme/types@1.4.0')],
  ['pnpm 9', 'pnpm-lock.yaml', pnpm('@acme/types@1.4.0')],
  [
    'Yarn berry',
    'yarn.lock',
    `__metadata: { version: 8 }
"app@workspace:apps/app": { resolution: "app@workspace:apps/app" }
"ms@npm:^1.0.0": { resolution: "ms@npm:1.0.0" }
"ms@npm:^2.0.0, ms@npm:^2.1.0": { resolution: "ms@npm:2.1.3" }
"ty@npm:@acme/types@^1.0.0": { resolution: "@acme/types@npm:1.4.0" }
"ui@npm:*, ui@workspace:apps/ui": { resolution: "ui@workspace:apps/ui" }
`,
  ],
  [
    'Bun',
    'bun.lock',
    {
      workspaces: { 'apps/app': {} },
      packages: {
        ms: ['ms@1.0.0'],
        'app/ms': ['ms@2.1.3'],
        ty: ['@acme/types@1.4.0'],
        ui: ['ui@workspace:apps/ui'],
      },
    },
  ],
];

describe('npm projects', () => {
  it.each(LOCKS)("reads a member's versions from the lock file of %s", async (_, name, lock) => {
    expect(await listing({ 'apps/app/package.json': APP, [name]: lock }, 'apps/app')).toEqual([
      `@acme/types 1.4.0 ../../${name}`,
      `ms 2.1.3 ../../${name}`,
    ]);
  });

  it.each(LOCKS)(
    'ignores a lock file of %s above a project that it does not cover',
    async (_, name, lock) => {
      const files = { 'other/package.json': APP, [name]: lock };
      expect(await listing(files, 'other')).toContain('ms ~2.0.0 package.json');
    },
  );

  it('reads Yarn classic, and leaves out a linked member', async () => {
    const root = folder({
      'package.json': APP,
      'ui/package.json': { version: '1.0.0' },
      'yarn.lock':
        '# v1\n\nms@^1.0.0:\n  version "1.0.0"\n\nms@^2.0.0, "ms@>= 2":\n  version "2.1.3"\n  dependencies:\n    version "9"\n\n"ty@npm:@acme/types@^1.0.0":\n  version "1.4.0"\n',
    });
    mkdirSync(join(root, 'node_modules'));
    symlinkSync(join(root, 'ui'), join(root, 'node_modules/ui'), 'junction');
    expect(await listingOf(root)).toEqual(['@acme/types 1.4.0 yarn.lock', 'ms 2.1.3 yarn.lock']);
  });

  it('lists two versions of one package newest first', async () => {
    const files = { 'package.json': { dependencies: { old: 'npm:ms@1.0.0', ms: '2.1.3' } } };
    expect(await listing(files)).toEqual(['ms 2.1.3 package.json', 'ms 1.0.0 package.json']);
  });

  it('lets packageManager choose between lock files', async () => {
    const files = (packageManager) => ({
      'package.json': { packageManager, dependencies: { ms: '2' } },
      'package-lock.json': { dependencies: { ms: { version: '2.0.0' } } },
      'pnpm-lock.yaml': "dependencies:\n  ms: { specifier: '2', version: 2.1.3 }",
    });
    expect(await listing(files('npm@10.0.0'))).toEqual(['ms 2.0.0 package-lock.json']);
    expect(await listing(files('pnpm@8.0.0'))).toEqual(['ms 2.1.3 pnpm-lock.yaml']);
  });

  it('falls back to node_modules, a pin, then the range, with frameworks first', async () => {
    const dependencies = {
      vue: '^3.1',
      b: '1.2.3',
      c: 'latest',
      d: '*',
      w: 'workspace:^',
      f: '../f',
    };
    const files = {
      'package.json': { dependencies, devDependencies: { a: '^1.0.0' } },
      'bun.lockb': Buffer.from([0, 1, 2]),
      'node_modules/a/package.json': { version: '1.5.0' },
    };
    expect(await listing(files, 'src/app')).toEqual([
      'vue ~3.1.0 package.json',
      'b 1.2.3 package.json',
      'c ~? package.json',
      'd ~? package.json',
      'a 1.5.0 dev node_modules/a/package.json',
    ]);
  });
});
