import { existsSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../../scripts/lib/commands.mjs';
import { doctor, recover } from '../../src/index.js';
import { tryLock } from '../../src/system/lock.js';
import { isRunning } from '../../src/system/processes.js';
import { bareWorkspace, folder, git, read, snapshot, write } from '../support/files.js';

const built = (path) => JSON.stringify(pathToFileURL(join(CHECKOUT, 'dist/src', path)).href);
const JOURNAL = '.git/fam-integrate/journal.json';

/** A real run, in a process of its own, that does these steps and is killed at `die()`. */
async function killedRun(root, steps) {
  const script = `
    import * as fs from 'node:fs';
    import { beginChange } from ${built('stages/change.js')};
    import { withRun } from ${built('commands/with-run.js')};
    const die = () => process.kill(process.pid, 'SIGKILL');
    console.log(await withRun('add', {}, async (run) => {
      const { transaction, runner } = await beginChange({ run }, { name: 'acme' });
      ${steps}
    }));`;
  const { signal, all } = await execa(process.execPath, ['--input-type=module', '--eval', script], {
    cwd: root,
    reject: false,
    all: true,
  });
  expect(signal, all).toBe('SIGKILL');
}

/** As if the user's next edit came a while after the kill. */
function letTimePass(root) {
  const ago = new Date(Date.now() - 900);
  utimesSync(join(root, JOURNAL), ago, ago);
  return new Promise((resolve) => setTimeout(resolve, 200));
}

const HALFWAY = `
  await transaction.edit('a.txt', () => 'ours');
  await transaction.changeAnything(async () => {
    fs.writeFileSync('package.json', '{ "half');
    fs.mkdirSync('new/deep', { recursive: true });
    fs.writeFileSync('new/deep/file.txt', '');
    fs.rmSync('b.txt');
    die();
  });`;
// The packages of a bare workspace are not a registry's, so there is nothing to install them with.
const withoutModules = (root) =>
  write(root, { [JOURNAL]: read(root, JOURNAL).replace('"modulesBefore"', '"other"') });
const workspace = () => bareWorkspace({ 'a.txt': 'a', 'b.txt': 'b', 'c.txt': 'c' });

test('restores a half-written workspace, even after it was moved, and then has nothing to do', async () => {
  const first = workspace();
  const before = snapshot(first);
  await killedRun(first, HALFWAY);
  const root = join(folder(), 'moved');
  renameSync(withoutModules(first), root);
  expect((await doctor({ cwd: root, browser: 'none' })).findings).toContainEqual(
    expect.objectContaining({ level: 'error', fix: 'fam-integrate recover' }),
  );

  expect(await recover({ cwd: root })).toMatchObject({
    ok: true,
    recovered: {
      library: 'acme',
      restored: ['a.txt', 'b.txt', 'new/deep/file.txt', 'package.json'],
      saved: [],
    },
  });
  expect(snapshot(root)).toEqual(before);
  expect(await recover({ cwd: root })).toMatchObject({ ok: true, warnings: [] });
});

test('keeps what the user has edited since, or saves it where it says', async () => {
  const root = workspace();
  await killedRun(root, HALFWAY);
  await letTimePass(withoutModules(root));
  write(root, { 'a.txt': 'ours, and mine', 'c.txt': 'mine', 'new/mine.txt': 'mine' });

  const { recovered, warnings } = await recover({ cwd: root });
  expect(recovered).toMatchObject({ saved: ['a.txt'], kept: ['c.txt'] });
  expect(
    ['a.txt', 'c.txt', 'new/mine.txt', `${recovered.undone}/a.txt`].map((path) => read(root, path)),
  ).toEqual(['a', 'mine', 'mine', 'ours, and mine']);
  expect(warnings.join()).toContain(join(recovered.undone, 'a.txt'));
  expect(existsSync(join(root, 'new/deep'))).toBe(false);
});

test('leaves what the user has committed since', async () => {
  const root = workspace();
  await killedRun(
    root,
    `for (const file of ['a.txt', 'b.txt']) await transaction.edit(file, () => 'ours'); die();`,
  );
  git(root, 'commit', '--quiet', '--message', 'mine', 'a.txt');
  expect((await recover({ cwd: root })).recovered).toMatchObject({
    restored: ['b.txt'],
    kept: ['a.txt'],
  });
  expect([read(root, 'a.txt'), git(root, 'status', '--porcelain')]).toEqual(['ours', '']);
});

test.each([
  ['pre-commit', 'a'],
  ['post-commit', 'ours'],
])(
  "after git and we are killed in a %s hook, git's locks are gone and the user's staged work is not",
  async (hook, text) => {
    const root = workspace();
    write(root, { 'c.txt': 'staged' });
    git(root, 'add', 'c.txt');
    await killedRun(
      root,
      `fs.writeFileSync('.git/hooks/${hook}', '#!/bin/sh\\nkill -9 $PPID ' + process.pid, { mode: 0o755 });
     await transaction.edit('a.txt', () => 'ours');
     await transaction.commit(['a.txt'], 'chore: integrate acme', runner);`,
    );
    expect((await recover({ cwd: root })).ok).toBe(true);
    expect([read(root, 'a.txt'), git(root, 'status', '--porcelain')]).toEqual([text, 'M  c.txt']);
    git(root, 'add', '--all');
  },
);

test('ends the children that a killed run left, before it restores', async () => {
  const root = workspace();
  await killedRun(
    root,
    `await transaction.change(['a.txt'], () => runner.run(process.execPath, ['-e', \`
      require('fs').writeFileSync('a.txt', String(process.pid));
      process.kill(process.ppid, 'SIGKILL');
      setTimeout(() => {}, 30000);\`]));`,
  );
  const [pid, started] = read(root, '.git/fam-integrate/children.txt')
    .trim()
    .split('\n')
    .at(-1)
    .split(' ');
  expect([pid, isRunning({ pid: Number(pid), started })]).toEqual([read(root, 'a.txt'), true]);
  await recover({ cwd: root });
  expect([read(root, 'a.txt'), isRunning({ pid: Number(pid), started })]).toEqual(['a', false]);
});

test('is refused while a run is alive, even a suspended one, but not by a process that reuses its pid', async () => {
  const root = workspace();
  const lock = join(root, '.git/fam-integrate/lock');
  const release = tryLock(lock);
  utimesSync(lock, 0, 0);
  expect(await recover({ cwd: root })).toMatchObject({
    exitCode: 2,
    error: { code: 'locked', message: expect.stringContaining(String(process.pid)) },
  });
  release();
  writeFileSync(lock, `${process.pid} ${hostname()} 1`);
  expect((await recover({ cwd: root })).ok).toBe(true);
});
