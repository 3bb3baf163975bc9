import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { Originals } from '../../src/record/originals.js';
import { Repository } from '../../src/record/repository.js';
import { Transaction } from '../../src/record/transaction.js';
import { onPath } from '../../src/system/paths.js';
import { Runner } from '../../src/system/runner.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { bareWorkspace, folder, git, read, SEEDED, snapshot, write } from '../support/files.js';
import { begin, hook } from '../support/transaction.js';

test('undoes any series of changes byte for byte, ignored files included', async () => {
  const root = bareWorkspace({
    '.gitignore': 'node_modules\nb\n',
    'a/a': 'x\r\n',
    'a/b': 'ignored',
    'b/a/a': 'y',
    c: 'z',
  });
  const before = snapshot(root);
  const path = fc.array(fc.constantFrom('a', 'b', 'c'), { minLength: 1, maxLength: 3 });
  const changes = {
    write: (file) => fs.writeFileSync(file, 'new'),
    remove: (file) => fs.rmSync(file, { recursive: true }),
    folder: (file) => fs.mkdirSync(file, { recursive: true }),
    link: (file) => fs.symlinkSync('nowhere', file),
    mode: (file) => fs.statSync(file).isFile() && fs.chmodSync(file, 0o755),
  };
  const step = fc.array(fc.tuple(fc.constantFrom(...Object.keys(changes)), path), {
    maxLength: 10,
  });
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 3 }), async (steps) => {
      const { transaction } = await begin(root);
      for (const operations of steps) {
        await transaction.changeAnything(async () => {
          for (const [kind, parts] of operations) {
            await Promise.resolve()
              .then(() => changes[kind](join(root, ...parts)))
              .catch(() => undefined);
          }
        });
      }
      transaction.restoreFiles(folder());
      expect(snapshot(root)).toEqual(before);
    }),
    { ...SEEDED, numRuns: 60 },
  );
});

test('does not reach through a link that has replaced a folder', async () => {
  const [root, elsewhere] = [bareWorkspace(), folder({ 'styles.css': 'not ours' })];
  const before = snapshot(root);
  const { transaction } = await begin(root);
  await transaction.changeAnything(async () => {
    fs.rmSync(join(root, 'src'), { recursive: true });
    fs.symlinkSync(elsewhere, join(root, 'src'));
  });
  transaction.restoreFiles(folder());
  expect(snapshot(root)).toEqual(before);
  expect(read(elsewhere, 'styles.css')).toBe('not ours');
});

test('leaves alone what the user writes between our changes', async () => {
  const root = bareWorkspace();
  const { transaction } = await begin(root);
  await transaction.edit('new/ours.txt', () => 'ours');
  write(root, { 'new/theirs.txt': 'theirs', 'src/styles.css': 'a {}' });
  await transaction.changeAnything(async () => write(root, { 'more.txt': '' }));

  expect(transaction.touched()).toEqual(['more.txt', 'new/ours.txt']);
  transaction.restoreFiles(folder());
  expect(git(root, 'status', '--porcelain', '-uall')).toBe(' M src/styles.css\n?? new/theirs.txt');
});

test("notices the user's edit to a file of ours, and saves it on rollback", async () => {
  const [root, saved] = [bareWorkspace(), folder()];
  const { transaction } = await begin(root);
  await transaction.edit('src/styles.css', () => 'ours');
  fs.appendFileSync(join(root, 'src/styles.css'), ', and theirs');

  expect(transaction.editedByUser()).toEqual(['src/styles.css']);
  transaction.restoreFiles(saved);
  expect([read(root, 'src/styles.css'), read(saved, 'src/styles.css')]).toEqual([
    '',
    'ours, and theirs',
  ]);
});

test('knows which of its files held uncommitted work', async () => {
  const root = write(bareWorkspace(), { 'src/styles.css': 'theirs' });
  const { transaction } = await begin(root);
  for (const file of ['src/styles.css', '.gitignore'])
    await transaction.edit(file, (text) => `${text} `);
  expect(transaction.uncommittedBefore()).toEqual(['src/styles.css']);
});

test('gives a file the CRLF and the BOM that a schematic lost', async () => {
  const root = bareWorkspace({ 'page.html': '\ufeffa\r\n' });
  const { transaction } = await begin(root);
  await transaction.changeAnything(async () => write(root, { 'page.html': 'a\r\nb\n' }));
  await transaction.keepFormats();
  expect(read(root, 'page.html')).toBe('\ufeffa\r\nb\r\n');
});

test('drops the BOM of a package.json that it changes, and restores it on rollback', async () => {
  const root = bareWorkspace({ 'package.json': '\ufeff{}\r\n' });
  const { transaction } = await begin(root);
  await transaction.edit('package.json', () => '{ "name": "shop" }\n');
  await transaction.keepFormats();
  expect(read(root, 'package.json')).toBe('{ "name": "shop" }\r\n');
  transaction.restoreFiles(folder());
  expect(read(root, 'package.json')).toBe('\ufeff{}\r\n');
});

test.each(['../outside', '.git/config', 'link/file'])('refuses to write %s', async (file) => {
  const root = bareWorkspace();
  fs.symlinkSync(folder(), join(root, 'link'));
  const { transaction } = await begin(root);
  await expect(transaction.edit(file, () => '')).rejects.toMatchObject({
    code: 'outside-workspace',
  });
});

describe('a commit', () => {
  test('holds only our files, and leaves staged work staged', async () => {
    const root = write(bareWorkspace(), { 'ours [1].txt': '', 'ours 1.txt': '', 'staged.txt': '' });
    fs.rmSync(join(root, 'src/styles.css'));
    git(root, 'add', 'staged.txt');
    await (await begin(root)).commit(['ours [1].txt', 'src/styles.css', 'node_modules/ignored']);
    expect(git(root, 'show', '--no-renames', '--name-status', '--format=')).toBe(
      'A\tours [1].txt\nD\tsrc/styles.css',
    );
    expect(git(root, 'status', '--porcelain')).toBe('A  staged.txt\n?? "ours 1.txt"');
  });

  test.each(['', 'git add ours.txt'])("includes a hook's rewrite (%s)", async (staging) => {
    const root = write(bareWorkspace(), { 'ours.txt': 'raw' });
    hook(root, `printf formatted > ours.txt\n${staging}`);
    await (await begin(root)).commit(['ours.txt']);
    expect(git(root, 'show', 'HEAD:ours.txt')).toBe('formatted');
    expect([git(root, 'status', '--porcelain'), git(root, 'rev-list', '--count', 'HEAD')]).toEqual([
      '',
      '2',
    ]);
  });

  test('stages nothing where a hook refuses', async () => {
    const root = write(bareWorkspace(), { 'ours.txt': '' });
    hook(root, 'echo not today; exit 1');
    await expect((await begin(root)).commit(['ours.txt'])).rejects.toThrow('not today');
    expect(git(root, 'status', '--porcelain')).toBe('?? ours.txt');
  });

  test('works from a subfolder, with the lock file above it', async () => {
    const root = write(bareWorkspace(), { 'lock.json': '', 'other.txt': '', 'src/ours.txt': '' });
    const runner = new Runner({ cwd: join(root, 'src') });
    const place = { ...(await readWorkspace(root)), root: join(root, 'src') };
    await new Transaction(place, await Repository.open(runner), new Originals(folder())).commit(
      ['ours.txt', '../lock.json'],
      'ours',
      runner,
    );
    expect(git(root, 'status', '--porcelain')).toBe('?? other.txt');
  });
});

test("stages nothing of the user's where git gets no input, as when we are killed while it starts", async () => {
  const root = bareWorkspace();
  const real = onPath('git').find(fs.existsSync);
  const shims = folder({ git: `#!/bin/sh\nexec '${real}' "$@" < /dev/null\n` });
  fs.chmodSync(join(shims, 'git'), 0o755);
  write(root, { 'ours.txt': '', 'mine.txt': '' });
  const { commit } = await begin(root);
  vi.stubEnv('PATH', `${shims}:${process.env.PATH}`);
  await commit(['ours.txt']).finally(() => vi.unstubAllEnvs());
  expect(git(root, 'status', '--porcelain')).toBe('?? mine.txt');
});
