// A step's writes are told from the user's by the process that makes them.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { writeFile } from '../../src/system/text-file.js';
import { bareWorkspace, folder, git, read, snapshot, write } from '../support/files.js';
import { begin } from '../support/transaction.js';

/** Runs a script as a step. At `pause()` it waits in a shell until `user` has acted. */
async function step(root, script, user, kind = 'changeAnything') {
  const { transaction, runner } = await begin(root);
  const signals = folder();
  const wait = `touch '${signals}/here'; until [ -e '${signals}/go' ]; do sleep 0.02; done`;
  const source = `
    const fs = require('node:fs'), { execSync, execFileSync } = require('node:child_process');
    const pause = () => execSync(${JSON.stringify(wait)});
    (async () => { ${script} })();`;
  const running = transaction[kind](() => runner.run(process.execPath, ['-e', source]));
  if (user) {
    await vi.waitUntil(() => fs.existsSync(join(signals, 'here')), 30_000);
    user();
    write(signals, { go: '' });
  }
  return { transaction, ...(await running) };
}

test("leaves the user's saves, new files and deletions out of a step that runs beside them", async () => {
  const root = bareWorkspace({
    '.gitignore': '.env\nnode_modules',
    '.env': 'A=1',
    'a.txt': 'a',
    'b.txt': 'b',
  });
  const { transaction } = await step(
    root,
    `fs.writeFileSync('src/styles.css', 'ours'); pause(); fs.writeFileSync('src/ours.txt', '');`,
    () => {
      write(root, { '.env': 'KEY=mine', 'a.txt': 'mine', 'src/mine/new.txt': 'mine' });
      fs.rmSync(join(root, 'b.txt'));
    },
  );
  expect([transaction.touched(), transaction.editedByUser()]).toEqual([
    ['src/ours.txt', 'src/styles.css'],
    [],
  ]);
  transaction.restoreFiles(folder());
  expect(git(root, 'status', '--porcelain', '-uall')).toBe(
    ' M a.txt\n D b.txt\n?? src/mine/new.txt',
  );
  expect(read(root, '.env')).toBe('KEY=mine');
});

test('knows a write by any way that Node has, and by the programs that a step starts', async () => {
  const root = bareWorkspace({ 'old/a.txt': 'a', 'gone/b.txt': 'b', 'run.sh': 'echo > by-script' });
  const before = snapshot(root);
  const { transaction, ok, output } = await step(
    root,
    `await fs.promises.writeFile('promise', '');
     await new Promise((done) => fs.appendFile('callback', 'x', done));
     await new Promise((done) => fs.createWriteStream('stream').end('x').on('close', done));
     const handle = await fs.promises.open('handle', 'w');
     await handle.write('x');
     await handle.close();
     (await import('node:fs/promises')).copyFile('promise', new URL('copy', 'file://' + process.cwd() + '/'));
     fs.mkdirSync('deep/er', { recursive: true });
     fs.renameSync('old', 'deep/er/new');
     fs.cpSync('deep/er/new', 'twin', { recursive: true });
     fs.rmSync('gone', { recursive: true });
     fs.symlinkSync('promise', 'link');
     execFileSync(process.execPath, ['-e', 'require("fs").writeFileSync("by-node", "")']);
     execSync('cd src && echo x >> styles.css');
     execFileSync('sh', ['run.sh']);`,
  );
  expect(ok, output).toBe(true);
  expect([transaction.touched().join(' '), transaction.editedByUser()]).toEqual([
    'by-node by-script callback copy deep/er/new/a.txt gone/b.txt handle link old/a.txt promise src/styles.css stream twin/a.txt',
    [],
  ]);
  transaction.restoreFiles(folder());
  expect(snapshot(root)).toEqual(before);
});

test.each([
  ['changeAnything', 'pause(); WRITE'],
  ['changeAnything', 'WRITE; pause()'],
  ['changePackages', 'pause(); WRITE'],
  ['changePackages', 'WRITE; pause()'],
])(
  "keeps a copy of the user's save in a file that the step writes too (%s: %s)",
  async (kind, order) => {
    const [root, undone] = [bareWorkspace(), folder()];
    const before = snapshot(root);
    const script = order.replace('WRITE', `fs.writeFileSync('package.json', 'ours')`);
    const { transaction } = await step(
      root,
      script,
      () => write(root, { 'package.json': 'my secret' }),
      kind,
    );

    expect(transaction.editedByUser()).toEqual(['package.json']);
    transaction.restoreFiles(undone, () => '[hidden]');
    expect(snapshot(root)).toEqual(before);
    const copies = transaction.saved
      .get('package.json')
      .map((copy) => fs.readFileSync(copy, 'utf8'));
    expect(copies).toContain('my secret');
  },
);

test("keeps a copy of the user's save that a later edit writes over", async () => {
  const [root, undone] = [bareWorkspace(), folder()];
  const { transaction } = await begin(root);
  await transaction.edit('a.txt', () => 'first');
  write(root, { 'a.txt': 'mine' });
  await transaction.edit('a.txt', () => 'second');
  transaction.saveEdits(undone);
  expect([read(root, 'a.txt'), read(undone, 'a.txt')]).toEqual(['second', 'mine']);
});

test.each(['nothing', 'before', 'after'])(
  "tells the user's save from the formatter's, which writes %s",
  async (when) => {
    const [root, undone] = [bareWorkspace({ 'a.txt': 'a' }), folder()];
    const { transaction } = await begin(root);
    await transaction.edit('a.txt', () => 'ours');
    await transaction.changeTraced(['a.txt'], () => {
      if (when === 'before') writeFile(join(root, 'a.txt'), 'formatted');
      write(root, { 'a.txt': 'mine' });
      if (when === 'after') writeFile(join(root, 'a.txt'), 'formatted');
    });
    expect(transaction.editedByUser()).toEqual(['a.txt']);
    transaction.restoreFiles(undone);
    const copies = transaction.saved.get('a.txt').map((copy) => fs.readFileSync(copy, 'utf8'));
    expect([read(root, 'a.txt'), copies.includes('mine')]).toEqual(['a', true]);
  },
);

test('counts a stale save as an edit, but not a save that changes nothing', async () => {
  const root = bareWorkspace({ 'a.txt': 'a', 'b.txt': 'b' });
  const { transaction } = await begin(root);
  for (const file of ['a.txt', 'b.txt']) await transaction.edit(file, () => 'ours');
  write(root, { 'a.txt': 'ours', 'b.txt': 'b' });
  expect(transaction.editedByUser()).toEqual(['b.txt']);
});

test("refuses a step's write through a link that leads out, dangling or not", async () => {
  const [root, outside] = [bareWorkspace(), folder()];
  fs.symlinkSync(join(outside, 'new.txt'), join(root, 'dangling'));
  fs.symlinkSync(outside, join(root, 'linked'));
  for (const path of ['dangling', 'linked/new.txt']) {
    const { transaction, output } = await step(root, `fs.writeFileSync('${path}', '')`);
    expect(output).toContain(`${path} leads out of the workspace`);
    await expect(transaction.write(path, Buffer.from(''))).rejects.toMatchObject({
      code: 'outside-workspace',
    });
  }
  expect(fs.readdirSync(outside)).toEqual([]);
});
