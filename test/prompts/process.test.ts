import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { runInTerminal } from '../../src/prompts/run-in-terminal.js';
import { Log } from '../../src/system/log.js';
import { Runner } from '../../src/system/runner.js';
import { folder, read } from '../support/files.js';
import { ask, runNode } from './support.js';

const NOBODY = { answers: [], onAnswered: () => {} };
const LEAVE_CHILD = `
  const child = require('child_process').spawn('sh', ['-c', 'trap "" HUP; echo; exec sleep 50']);
  require('fs').writeFileSync('pid', String(child.pid));`;

const run = (script, answers, settings) => runNode(['-e', script], answers, settings);
const expectChildEnded = (cwd) =>
  vi.waitFor(() => expect(() => process.kill(Number(read(cwd, 'pid')), 0)).toThrow(), 10_000);

test('returns all that a quick command prints, as plain whole lines', async () => {
  const lines = Array.from({ length: 2000 }, (_, index) => `line ${index} é`);
  const script = `
    process.stdout.write('⠋ Working\\r\\x1b[K\\x1b[32mDone\\x1b[0m\\n' + 'a b '.repeat(400) + '.\\n');
    console.log(Array.from({ length: 2000 }, (_, index) => 'line ' + index + ' é').join('\\n'));
    process.exit(3);`;
  const output = ['Done', `${'a b '.repeat(400)}.`, ...lines].join('\n');
  expect(await run(script)).toMatchObject({ ok: false, output, stdout: output });
});

test('passes variables on, but not CI', async () => {
  const script = 'console.log(process.env.CI + " " + process.env.GIVEN)';
  const outcome = await runInTerminal(
    new Runner({ cwd: folder() }),
    'node',
    ['-e', script],
    NOBODY,
    { env: { CI: '1', GIVEN: 'yes' } },
  );
  expect(outcome).toMatchObject({ ok: true, output: 'undefined yes' });
});

test('logs the transcript once, without a secret that it shows', async () => {
  const cwd = folder();
  await ask('readline', [{ message: 'API key: ' }], ['key=hunter2'], {
    log: new Log(join(cwd, 'log')),
  });
  expect(read(cwd, 'log').split('\n').slice(1)).toEqual(['API key: ***', 'RESULTS ["***"]', '']);
});

test('names a command that is not installed', async () => {
  const running = runInTerminal(new Runner({ cwd: folder() }), 'no-such-installer', [], NOBODY);
  await expect(running).rejects.toMatchObject({ code: 'command-missing' });
});

test.each([
  ['a normal exit', 'child.stdout.once("data", () => process.exit(0))', 40, { ok: true }],
  ['an unknown question', 'process.stdout.write("Go on? [y/N] ")', 40, { code: 'needs-input' }],
  ['the time limit', '', 2, { code: 'timeout' }],
])('leaves no process behind after %s', async (_, rest, timeoutSeconds, expected) => {
  const cwd = folder();
  const outcome = await run(LEAVE_CHILD + rest, [], { cwd, timeoutSeconds }).catch(
    (error) => error,
  );
  expect(outcome).toMatchObject(expected);
  await expectChildEnded(cwd);
});

test('ends the tree when the run is aborted', async () => {
  const [cwd, controller] = [folder(), new AbortController()];
  const running = run(LEAVE_CHILD, [], { cwd, signal: controller.signal });
  await vi.waitFor(() => expect(read(cwd, 'pid')).not.toBe(''), 10_000);
  controller.abort(new Error('Stopped'));
  await expect(running).rejects.toThrow('Stopped');
  await expectChildEnded(cwd);
});

test('runs without a terminal where there is none for the platform', async () => {
  vi.resetModules();
  vi.doMock('@lydell/node-pty', () => Promise.reject(new Error('No binary')));
  const converse = await import('../../src/prompts/run-in-terminal.js');
  const args = ['-p', 'String(process.stdout.isTTY)'];
  const outcome = await converse.runInTerminal(new Runner({ cwd: folder() }), 'node', args, NOBODY);
  vi.doUnmock('@lydell/node-pty');
  expect(outcome).toMatchObject({ ok: true, stdout: 'undefined' });
});
