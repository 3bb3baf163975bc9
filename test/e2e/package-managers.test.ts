import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { npm } from '../../scripts/lib/commands.mjs';
import { App, library, outcomes } from '../support/app.js';
import { managerBin, MANAGERS } from '../support/managers.js';
import { privateRegistry } from '../support/private-registry.js';

const publicRegistry = () => npm(['config', 'get', 'registry']).trim();

const BUILDS = ['@parcel/watcher', 'esbuild', 'lmdb', 'msgpackr-extract'];

function settingsFor(label, { url, token, npmrc }) {
  switch (label) {
    case 'yarn 1':
      return {
        '.yarnrc': `registry "${publicRegistry()}"\n"@acme:registry" "${url}/"\n`,
        '.npmrc': npmrc.replace(/.*\n/, ''),
      };
    case 'yarn 4':
      return {
        '.yarnrc.yml': `nodeLinker: node-modules\nenableTelemetry: false\nnpmRegistryServer: ${publicRegistry()}\nunsafeHttpWhitelist: [127.0.0.1]\nnpmScopes:\n  acme:\n    npmRegistryServer: ${url}\n    npmAuthToken: ${token}\n`,
      };
    case 'bun':
      return {
        'bunfig.toml': `telemetry = false\n[install]\nregistry = "${publicRegistry()}"\n[install.scopes]\nacme = { url = "${url}/", token = "${token}" }\n`,
      };
    case 'pnpm 11':
    case 'pnpm 12':
      // A fresh app has install scripts of its own, which these managers want allowed or denied.
      return {
        '.npmrc': npmrc.replace(/.*\n/, ''),
        'pnpm-workspace.yaml': `registries:\n  '@acme': ${url}/\nallowBuilds:\n${BUILDS.map((name) => `  '${name}': false\n`).join('')}`,
      };
    default:
      return { '.npmrc': npmrc };
  }
}

test.runIf(inject('mode') === 'matrix').each(Object.keys(MANAGERS))(
  '%s adds, rolls back and removes, with one lock file and no token in a log',
  async (label) => {
    const { command: name, tool, lockFile, add } = MANAGERS[label];
    const app = App.fresh(22);
    const registry = await privateRegistry({ '@acme/kit': {} });
    if (tool) {
      app.env.PATH = [managerBin(label, app.home), app.env.PATH].join(delimiter);
      for (const path of ['node_modules', 'package-lock.json'])
        rmSync(join(app.root, path), { recursive: true });
      // Neither the settings nor package.json say which it is: the lock file has to.
      app.editJson('package.json', (manifest) => delete manifest.packageManager);
    }
    app.write({
      ...settingsFor(label, registry),
      '.gitignore': `${app.read('.gitignore')}.yarn\n`,
    });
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
