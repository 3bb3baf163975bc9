// samples/1 holds what the first release stored. Its files never change: every later release must open them.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { listDocs, plan, recover, remove, searchDocs, showDocs } from '../../src/index.js';
import { recordedProbes } from '../../src/run/recorded-proofs.js';
import { readReference } from '../../src/commands/read-records.js';
import { parseEntries } from '../../src/memory/entry.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { withOwnHome } from '../support/docs.js';
import { bareWorkspace, folder, read, snapshot, write } from '../support/files.js';

const SAMPLES = join(import.meta.dirname, 'samples/1');
const MEMORY = '.integrate/common-integrations-edge-cases.md';
const REFERENCE = '.integrate/references/acme-v1.0.0-ng22.llms.txt';
const JOURNAL = '.git/fam-integrate/journal.json';
const CONFIG =
  "import { provideAcme } from 'acme';\nexport const appConfig: ApplicationConfig = { providers: [provideAcme()] };\n";

withOwnHome();

function workspace() {
  const files = {
    'src/app/app.config.ts': CONFIG,
    'src/main.ts':
      "import { appConfig } from './app/app.config';\nbootstrapApplication(App, appConfig);",
    'note.txt': 'after\n',
  };
  const cwd = bareWorkspace(files, { '@angular/core': '22.0.0', acme: '1.0.0' });
  cpSync(join(SAMPLES, 'workspace'), cwd, { recursive: true });
  cpSync(join(SAMPLES, 'git'), join(cwd, '.git/fam-integrate'), { recursive: true });
  return cwd;
}

function home() {
  const root = folder();
  cpSync(join(SAMPLES, 'home'), root, { recursive: true });
  vi.stubEnv('FAM_INTEGRATE_HOME', root);
  return root;
}

const again = (cwd) => plan({ cwd, libraries: ['acme'], offline: true, refresh: true });
const removal = (cwd) => remove({ cwd, libraries: ['acme'], plan: true });

test('opens the manifest, recipe, reference, proof, record of changes and team memory', async () => {
  const cwd = workspace();
  expect((await plan({ cwd, libraries: ['acme'] })).libraries).toMatchObject([
    { status: 'already-integrated', reference: REFERENCE },
  ]);
  expect((await again(cwd)).libraries).toMatchObject([{ recipe: 'supplied', steps: [] }]);
  expect((await readReference({ cwd, library: 'acme' })).text).toContain('provideAcme()');
  expect(recordedProbes(await readWorkspace(cwd))).toMatchObject([
    { proof: { expect: [{ text: 'ready' }] } },
  ]);
  expect((await removal(cwd)).libraries[0].steps).toEqual([
    'undo its edits in src/app/app.config.ts',
    'uninstall acme',
  ]);
  expect(parseEntries(read(cwd, MEMORY))).toMatchObject([
    { lesson: { question: 'Which theme?', reply: 'dark' } },
  ]);
});

test('opens the journal', async () => {
  const cwd = workspace();
  expect((await recover({ cwd })).recovered).toMatchObject({
    library: 'other',
    restored: ['note.txt'],
  });
  expect(read(cwd, 'note.txt')).toBe('before\n');
});

test('opens the cache and the settings', async () => {
  const cwd = home();
  expect((await listDocs({ cwd })).libraries).toMatchObject([
    { name: 'acme-sample-docs', pages: 1 },
  ]);
  expect((await searchDocs({ cwd, query: 'theme' })).results).toMatchObject([
    { heading: 'Installation' },
  ]);
  expect((await showDocs({ cwd, library: 'acme-sample-docs' })).text).toContain('provideAcme()');
});

const NUMBER = /(?<="formatVersion": ?|^Format: |<!-- fam-integrate )\d+/m;

test.each([
  ['PROJECT_MANIFEST.json', again],
  ['.integrate/recipes/acme.json', again],
  [REFERENCE, again],
  [MEMORY, again],
  ['.integrate/changes/shop/acme.json', removal],
  [JOURNAL, (cwd) => recover({ cwd })],
])('refuses a newer %s, and leaves it', async (path, job) => {
  const cwd = workspace();
  const newer = read(cwd, path).replace(NUMBER, '99');
  const before = snapshot(write(cwd, { [path]: newer }));
  expect(await job(cwd)).toMatchObject({
    exitCode: 2,
    error: { message: expect.stringContaining('99'), hint: expect.stringContaining('Update') },
  });
  expect([snapshot(cwd), read(cwd, path)]).toEqual([before, newer]);
});

test.each(['settings.json', 'cache/docs/acme-sample-docs/1.0.0/index.json'])(
  'refuses a newer %s',
  async (path) => {
    const cwd = home();
    write(cwd, { [path]: read(cwd, path).replace(NUMBER, '99') });
    expect((await showDocs({ cwd, library: 'acme-sample-docs' })).error.message).toContain('99');
  },
);
