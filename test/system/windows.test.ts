// Injects the faults that Windows is documented to have. None of this has run on Windows.
import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { Journal } from '../../src/record/journal.js';
import { terminalCommand } from '../../src/system/commands.js';
import { removePath } from '../../src/system/files.js';
import { isRunning } from '../../src/system/processes.js';
import { bareWorkspace, folder, read, SEEDED, snapshot, write } from '../support/files.js';
import { begin } from '../support/transaction.js';

const system = vi.hoisted(() => ({ fault: undefined, calls: [], startedAt: 0, pty: undefined }));

vi.mock('node:fs', async (original) => {
  const real = await original();
  const faulty = ['renameSync', 'unlinkSync', 'copyFileSync', 'writeFileSync', 'fsyncSync'].map(
    (name) => [
      name,
      (...args) => {
        system.calls.push(`${name} ${args[0]}`);
        const code = system.fault?.(name, ...args);
        if (code) throw Object.assign(new Error(`${code}: ${name} ${args[0]}`), { code });
        return real[name](...args);
      },
    ],
  );
  // On Windows, some releases of Node delete nothing with rmSync if the path is not ASCII.
  const rmSync = (path, options) =>
    system.fault?.('rmSync', path) === 'NOTHING' ? undefined : real.rmSync(path, options);
  return { ...real, ...Object.fromEntries(faulty), rmSync };
});
vi.mock('node:child_process', async (original) => {
  const real = await original();
  const spawnSync = (file, ...rest) =>
    file === 'powershell.exe'
      ? { stdout: `${system.startedAt}\r\n` }
      : real.spawnSync(file, ...rest);
  return { ...real, spawnSync };
});
// On Windows, execa hands a command that it cannot find to cmd.exe.
vi.mock('execa', async (original) => {
  const { execa } = await original();
  const asWindows = (file, args, options) => {
    system.calls.push([file, ...args].join(' '));
    return execa(process.execPath, ['-e', 'process.exit(1)'], options);
  };
  return { execa: (...args) => (process.platform === 'win32' ? asWindows : execa)(...args) };
});
vi.mock('@lydell/node-pty', () => ({ spawn: (...args) => system.pty(...args) }));

const { platform } = process;
const onWindows = () => Object.defineProperty(process, 'platform', { value: 'win32' });
const ENTRY = { root: '..', run: 'run', scratch: [] };

afterEach(() => {
  Object.defineProperty(process, 'platform', { value: platform });
  Object.assign(system, { fault: undefined, calls: [] });
  vi.unstubAllEnvs();
});

async function threeEdits() {
  const root = bareWorkspace({ 'a.txt': 'a', 'b.txt': 'b', 'c.txt': 'c' });
  const [before, { transaction }] = [snapshot(root), await begin(root)];
  for (const file of ['a.txt', 'b.txt', 'c.txt']) await transaction.edit(file, () => 'ours');
  return { root, before, transaction };
}

test('a rollback waits for a file that is locked for a moment', async () => {
  const { root, before, transaction } = await threeEdits();
  let refusals = 3;
  system.fault = (_, path) => path === join(root, 'b.txt') && refusals-- > 0 && 'EBUSY';
  transaction.restoreFiles(folder());
  expect([snapshot(root), refusals < 0]).toEqual([before, true]);
});

test('a file that stays locked keeps no other from being restored, and is restored later', async () => {
  const { root, before, transaction } = await threeEdits();
  system.fault = (name, from, to) =>
    (name === 'copyFileSync' ? to : from) === join(root, 'b.txt') && 'EBUSY';
  expect(() => transaction.restoreFiles(folder())).toThrow('b.txt');
  expect(['a.txt', 'b.txt', 'c.txt'].map((file) => read(root, file))).toEqual(['a', 'ours', 'c']);
  system.fault = undefined;
  transaction.restoreFiles(folder());
  expect(snapshot(root)).toEqual(before);
});

test('the journal is flushed before it is renamed, and a refused rename is tried again', () => {
  const journal = new Journal(folder());
  let refusals = 3;
  system.fault = (name) => name === 'renameSync' && refusals-- > 0 && 'EPERM';
  journal.open(ENTRY);
  expect(journal.read()).toMatchObject(ENTRY);
  journal.close();
  const order = system.calls.map((call) => call.split(' ')[0]);
  expect(order.slice(0, 3)).toEqual(['writeFileSync', 'fsyncSync', 'renameSync']);
});

test('deletes a path that is not ASCII, and no source relies on rmSync for that', () => {
  const [root, linked] = [folder({ 'größe/日本/é.txt': '' }), folder({ 'kept.txt': '' })];
  fs.symlinkSync(linked, join(root, 'größe/link'));
  system.fault = (name) => (name === 'rmSync' ? 'NOTHING' : undefined);
  removePath(join(root, 'größe'));
  expect([fs.readdirSync(root), fs.readdirSync(linked)]).toEqual([[], ['kept.txt']]);

  const source = join(import.meta.dirname, '../../src');
  const files = fs.readdirSync(source, { recursive: true }).filter((path) => path.endsWith('.ts'));
  expect(files.filter((path) => /\b(?:rm|cp)Sync\(/.test(read(source, path)))).toEqual([]);
});

/** The arguments that a program gets through cmd.exe, by the rules of cmd.exe and of the C runtime. */
function throughCmd(line) {
  const expanded = line.replaceAll('%%cd:~,%', '\0');
  expect(expanded).not.toContain('%');
  expect(expanded.replace(/"[^"]*"/g, '')).toMatch(/^ *$/);
  return [...expanded.replaceAll('\0', '%').matchAll(/"((?:[^"]|"")*)"(?= |$)/g)].map(([, word]) =>
    word.replace(
      /(\\*)(""|$)/g,
      (_, slashes, quote) => slashes.slice(slashes.length / 2) + quote.slice(1),
    ),
  );
}

test('any argument reaches a batch file as text', () => {
  onWindows();
  const word = fc.string({ unit: fc.constantFrom(...'a &|<>^()%!"\\') });
  fc.assert(
    fc.property(fc.array(word), (args) => {
      const [, line] = terminalCommand('C:\\my tools\\npx.cmd', args);
      const inner = line.slice(line.indexOf('/c "') + 4, -1);
      expect(throughCmd(inner)).toEqual(['C:\\my tools\\npx.cmd', ...args]);
    }),
    SEEDED,
  );
  expect(() => terminalCommand('npx.cmd', ['a\nb'])).toThrow('line break');
  expect(terminalCommand('node.exe', ['a&b'])).toEqual(['node.exe', ['a&b']]);
});

test("a pseudo-terminal's process is ended with its descendants when its time is up", async () => {
  onWindows();
  vi.resetModules();
  const { runInTerminal } = await import('../../src/prompts/run-in-terminal.js');
  const { Runner } = await import('../../src/system/runner.js');
  const cwd = write(folder(), { 'tool.cmd': '' });
  fs.chmodSync(join(cwd, 'tool.cmd'), 0o755);
  const kill = vi.fn();
  system.pty = vi.fn(() => ({
    pid: 4321,
    kill,
    write: () => undefined,
    onData: () => undefined,
    onExit: (exited) =>
      void vi
        .waitUntil(() => system.calls.includes('taskkill /pid 4321 /t /f'), 30_000)
        .then(() => exited({ exitCode: 1 })),
  }));
  const runner = new Runner({ cwd, timeoutSeconds: 0.2 });
  const running = runInTerminal(runner, 'tool', ['a&b'], { answers: [] }, { env: { PATH: cwd } });
  await expect(running).rejects.toMatchObject({ code: 'timeout' });
  expect(system.pty.mock.calls[0].slice(0, 2)).toEqual([
    'cmd.exe',
    expect.stringContaining('"a&b"'),
  ]);
  expect(kill).toHaveBeenCalledWith();
});

test('children are journalled, and a later process with the same pid is not taken for one', () => {
  onWindows();
  const journal = new Journal(folder());
  journal.open(ENTRY);
  journal.recordChild(process.pid, true);
  const [child] = journal.children();
  journal.close();
  system.startedAt = Date.now() - 5000;
  expect(isRunning(child)).toBe(true);
  system.startedAt = Date.now() + 5000;
  expect(isRunning(child)).toBe(false);
});

test('reports a missing git, and not a missing repository', async () => {
  onWindows();
  vi.resetModules();
  const { Repository } = await import('../../src/record/repository.js');
  const { Runner } = await import('../../src/system/runner.js');
  vi.stubEnv('PATH', folder());
  await expect(Repository.open(new Runner({ cwd: folder() }))).rejects.toMatchObject({
    code: 'command-missing',
    hint: expect.stringContaining('Install git'),
  });
});
