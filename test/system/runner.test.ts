import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { Log } from '../../src/system/log.js';
import { Runner } from '../../src/system/runner.js';
import { errorExcerpt, printable } from '../../src/system/text.js';
import { folder, read } from '../support/files.js';

test('passes arguments as they are, and logs the output', async () => {
  const cwd = folder();
  const runner = new Runner({ cwd, log: new Log(join(cwd, 'log')) });
  const script = 'console.log(process.argv[1]); process.exit(3)';
  const outcome = await runner.run(process.execPath, ['-e', script, '$(echo a); `b` "c"']);
  expect(outcome).toMatchObject({ ok: false, stdout: '$(echo a); `b` "c"' });
  expect(read(cwd, 'log')).toContain('\n$(echo a)');
});

test.each([false, true])(
  'ends a command that runs too long, with the processes that it started (keepTerminal: %s)',
  async (keepTerminal) => {
    const cwd = folder();
    const script = `
    const child = require('child_process').spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)']);
    require('fs').writeFileSync('pid', String(child.pid));`;
    const running = new Runner({ cwd, timeoutSeconds: 3 }).run(process.execPath, ['-e', script], {
      label: 'The job',
      keepTerminal,
    });
    await expect(running).rejects.toMatchObject({
      code: 'timeout',
      message: 'The job did not end within 3 s.',
    });
    await vi.waitFor(
      () => expect(() => process.kill(Number(read(cwd, 'pid')), 0)).toThrow(),
      10_000,
    );
  },
);

test('does not wait for a process that a finished command left behind', async () => {
  const script = `
    require('child_process').spawn(process.execPath, ['-e', 'setTimeout(() => {}, 50000)'], { stdio: 'inherit' });
    console.log('done');
    process.exit(0);`;
  const outcome = await new Runner({ cwd: folder(), timeoutSeconds: 30 }).run(process.execPath, [
    '-e',
    script,
  ]);
  expect(outcome).toMatchObject({ ok: true, stdout: 'done' });
});

test('names a command that is not installed', async () => {
  const running = new Runner({ cwd: folder() }).run('no-such-manager', []);
  await expect(running).rejects.toMatchObject({ code: 'command-missing' });
});

test('strips terminal control codes from third-party text', () => {
  expect(printable('a\x1b[2Jb\rc\x07\u202ed\te')).toBe('ab\ncd\te');
});

test("finds the error in a tool's output", () => {
  const output =
    'Building\n▲ [WARNING] an error-prone import\n\n✘ [ERROR] TS2322\n  src/main.ts:1\n    at x (y.js)';
  expect(errorExcerpt(output)).toBe('✘ [ERROR] TS2322\n  src/main.ts:1');
});
