import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { installTool, npm } from '../../scripts/lib/commands.mjs';
import { App, library, outcomes } from '../support/app.js';
import { privateRegistry } from '../support/private-registry.js';

const publicRegistry = () => npm(['config', 'get', 'registry']).trim();

const MANAGERS = {
  npm: {
    lockFile: 'package-lock.json',
    add: ['install', '--ignore-scripts'],
    settings: ({ npmrc }) => ({ '.npmrc': npmrc }),
  },
  pnpm: {
    tool: ['pnpm', '10.28.2', 'bin/pnpm.cjs'],
    lockFile: 'pnpm-lock.yaml',
    add: ['add', '--ignore-scripts'],
    settings: ({ npmrc }) => ({ '.npmrc': npmrc }),
  },
  'yarn 1': {
    tool: ['yarn', '1.22.22', 'bin/yarn.js'],
    lockFile: 'yarn.lock',
    add: ['add', '--ignore-scripts'],
    settings: ({ url, npmrc }) => ({
      '.yarnrc': `registry "${publicRegistry()}"\n"@acme:registry" "${url}/"\n`,
      '.npmrc': npmrc.replace(/.*\n/, ''),
    }),
  },
  'yarn 4': {
    tool: ['@yarnpkg/cli-dist', '4.18.1', 'bin/yarn.js'],
    lockFile: 'yarn.lock',
    add: ['add', '--mode=skip-build'],
    settings: ({ url, token }) => ({
      '.yarnrc.yml': `nodeLinker: node-modules\nenableTelemetry: false\nnpmMinimalAgeGate: 0\nnpmRegistryServer: ${publicRegistry()}\nunsafeHttpWhitelist: [127.0.0.1]\nnpmScopes:\n  acme:\n    npmRegistryServer: ${url}\n    npmAuthToken: ${token}\n`,
    }),
  },
  bun: {
    tool: [
      `@oven/bun-${process.platform}-${process.arch.replace('arm64', 'aarch64')}`,
      '1.5.0',
      'bin/bun',
    ],
    lockFile: 'bun.lock',
    add: ['add', '--ignore-scripts'],
    settings: ({ url, token }) => ({
      'bunfig.toml': `telemetry = false\n[install]\nregistry = "${publicRegistry()}"\n[install.scopes]\nacme = { url = "${url}/", token = "${token}" }\n`,
    }),
  },
};

test.runIf(inject('mode') === 'matrix').each(Object.keys(MANAGERS))(
  '%s adds, rolls back and removes, with one lock file and no token in a log',
  async (label) => {
    const { tool, lockFile, add, settings } = MANAGERS[label];
    const [name] = label.split(' ');
    const app = App.fresh(22);
    const registry = await privateRegistry({ '@acme/kit': {} });
    if (tool) {
      const bin = join(app.home, 'bin');
      mkdirSync(bin);
      symlinkSync(join(installTool(tool[0], tool[1]), tool[2]), join(bin, name));
      app.env.PATH = [bin, app.env.PATH].join(delimiter);
      for (const path of ['node_modules', 'package-lock.json'])
        rmSync(join(app.root, path), { recursive: true });
      // Neither the settings nor package.json say which it is: the lock file has to.
      app.editJson('package.json', (manifest) => delete manifest.packageManager);
    }
    app.write({ ...settings(registry), '.gitignore': `${app.read('.gitignore')}.yarn\n` });
    await app.run(name, [...add, '-D', `@fam/integrate@file:${inject('tarball')}`]);
    app.commit();
    const leaks = library('leaks', { ngAdd: `throw new Error(${JSON.stringify(registry.token)})` });

    const { result, all } = await app.add(['material', '@acme/kit']);
    expect(outcomes(result), all).toEqual([
      'material integrated works',
      '@acme/kit integrated loads',
    ]);
    const before = app.state();
    const failed = await app.add([leaks, '--no-proof']);
    expect([...outcomes(failed.result), failed.result.libraries[0].error.code], failed.all).toEqual(
      ['leaks rolled-back none', 'schematic-failed'],
    );
    expect(app.state()).toEqual(before);
    const removed = await app.remove(['material', '--no-proof']);
    expect(outcomes(removed.result), removed.all).toEqual(['material removed none']);

    expect(readdirSync(app.root).filter((file) => /lock/.test(file))).toEqual([lockFile]);
    expect(app.git('status', '--porcelain', '--untracked-files=all')).toBe('');
    const written = readdirSync(join(app.root, '.git/fam-integrate'), {
      recursive: true,
      withFileTypes: true,
    })
      .filter((entry) => entry.isFile())
      .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8'));
    expect([...written, failed.all].filter((text) => text.includes(registry.token))).toEqual([]);
  },
);
