import { expect, test } from 'vitest';
import { remove } from '../../src/index.js';
import { withActions, withoutActions } from '../../src/record/actions.js';
import { Originals } from '../../src/record/originals.js';
import { Repository } from '../../src/record/repository.js';
import { Transaction } from '../../src/record/transaction.js';
import { Runner } from '../../src/system/runner.js';
import { recordChanges } from '../../src/undo/change-record.js';
import { planRemoval } from '../../src/undo/removal.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { bareWorkspace, folder, read, write } from '../support/files.js';

const CONFIG = 'src/app/app.config.ts';
const PLAIN = 'export const config = { providers: [] };\n';
const SET_UP = `import { provideHttpClient } from '@angular/common/http';
import { settings } from './acme';
import { provideAcme } from 'acme';
export const config = { providers: [provideHttpClient(), provideAcme(settings)] };\n`;
const ACME = { name: 'acme', package: 'acme' };

/** A workspace into which acme came with its companion, and then what the user has done since. */
async function integrated(since = {}, installed = {}, others = []) {
  const root = bareWorkspace(
    { [CONFIG]: PLAIN, 'src/old.txt': 'old', '.gitignore': 'node_modules\n' },
    { acme: '1.0.0', companion: '1.0.0', ...installed },
  );
  const repository = await Repository.open(new Runner({ cwd: root }));
  const after = await readWorkspace(root);
  const before = {
    ...after,
    dependencies: new Map(
      [...after.dependencies].filter(([name]) => !['acme', 'companion'].includes(name)),
    ),
  };
  const transaction = new Transaction(after, repository, new Originals(folder()));
  const files = {
    [CONFIG]: SET_UP,
    'src/app/acme.ts': "export const settings = { key: 'YOUR_KEY' };\n",
    '.gitignore': 'node_modules\n.env\n',
    '.env': 'KEY=secret',
  };
  for (const [path, text] of Object.entries(files)) await transaction.edit(path, () => text);
  await transaction.delete('src/old.txt');
  await recordChanges({ name: 'acme', requires: [] }, [before, after], transaction, repository);
  write(root, { 'PROJECT_MANIFEST.json': { integrations: [ACME, ...others] }, ...since });
  const plan = async (force = false) =>
    planRemoval(ACME, await readWorkspace(root), repository, [], force);
  return { root, plan };
}

test('undoes edits, creations and deletions, and leaves .env ignored and unrecorded', async () => {
  const { root, plan } = await integrated();
  const { draft, packages, notes } = await plan();
  expect(Object.fromEntries(draft.changes)).toEqual({
    [CONFIG]: PLAIN,
    'src/app/acme.ts': undefined,
    'src/old.txt': Buffer.from('old'),
  });
  expect([packages, notes]).toEqual([['acme', 'companion'], []]);
  expect(read(root, '.integrate/changes/shop/acme.json')).not.toMatch(/env|secret/);
});

test('keeps a file that the user has changed, but not one that was only formatted', async () => {
  const changed = await integrated({
    'src/app/acme.ts': "export const settings = { key: 'mine' };\n",
  });
  expect((await changed.plan()).notes).toEqual(['src/app/acme.ts is kept: you have changed it.']);
  expect((await changed.plan(true)).draft.text('src/app/acme.ts')).toBeUndefined();
  const formatted = await integrated({
    'src/app/acme.ts': '\ufeffexport const settings = {\r\n\tkey: "YOUR_KEY",\r\n}\r\n',
  });
  expect((await formatted.plan()).draft.text('src/app/acme.ts')).toBeUndefined();
});

test("keeps a companion and one of Angular's providers that the user's code has come to need", async () => {
  const { plan } = await integrated({
    'src/app/api.ts':
      "import { HttpClient } from '@angular/common/http';\nimport('companion/part');\n// import 'acme';\n",
  });
  const { draft, packages } = await plan();
  expect(packages).toEqual(['acme']);
  expect(draft.text(CONFIG)).toBe(
    "import { provideHttpClient } from '@angular/common/http';\nexport const config = { providers: [provideHttpClient()] };\n",
  );
});

test.each([
  [
    'a test imports it',
    [{ 'src/app/own.spec.ts': "\nimport { x } from 'acme/testing';" }],
    'src/app/own.spec.ts:2',
  ],
  [
    'a stylesheet uses it',
    [{ 'src/theme.scss': "@use '../node_modules/acme/theme';" }],
    'src/theme.scss:1',
  ],
  [
    'a file of its setup is imported',
    [{ 'src/main.ts': "import './app/acme';" }],
    'src/app/acme.ts is used in src/main.ts:1',
  ],
  [
    'another package has it as a peer',
    [{}, { plugin: { version: '1.0.0', peerDependencies: { acme: '*' } } }],
    'peer of plugin',
  ],
  [
    'another library requires it',
    [
      {
        '.integrate/changes/shop/other.json': {
          formatVersion: 1,
          requires: 'acme',
          packages: {},
          files: [],
        },
      },
      {},
      [{ name: 'other' }],
    ],
    'it is required by other',
  ],
])('refuses while %s', async (_, given, cause) => {
  const { root } = await integrated(...given);
  expect(await remove({ cwd: root, libraries: ['ACME'], plan: true })).toMatchObject({
    exitCode: 2,
    error: { code: 'still-needed', message: expect.stringContaining(cause) },
  });
});

test('names what is integrated, where something else is to be removed', async () => {
  const { root } = await integrated();
  expect((await remove({ cwd: root, libraries: ['acne'], plan: true })).error).toMatchObject({
    code: 'not-integrated',
    hint: 'These are integrated: acme.',
  });
});

test("takes a library's actions out of the checklist, and leaves the user's notes", () => {
  const action = {
    when: 'Now',
    what: 'Get a key.',
    errorIfSkipped: '401',
    verification: 'It answers.',
  };
  const other = withActions(undefined, 'other', [action]);
  const both = withActions(other, 'acme', [action]);
  expect(withoutActions(both, 'acme')).toBe(other);
  expect(withoutActions(`${both}Asked the team.\n`, 'acme')).toBe(
    `${other}\n## acme\n\nAsked the team.\n`,
  );
  expect(withoutActions(other, 'other')).toBeUndefined();
});
