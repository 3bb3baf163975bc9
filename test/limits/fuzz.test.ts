// A quick, seeded sample of the fuzzer. `npm run test:fuzz` runs it at length.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';

function fuzz(args, env = {}) {
  const script = join(import.meta.dirname, 'fuzz.mjs');
  return spawnSync(process.execPath, ['--max-old-space-size=300', script, ...args], {
    encoding: 'utf8',
    env: { ...process.env, ...env },
    timeout: 240_000,
  });
}

test('reports an input that takes longer than its limit', () => {
  expect(fuzz(['1', 'README'], { FUZZ_MS: '-1' })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^README: .* takes \d+ ms\n$/),
  });
});

test('no parser crashes, hangs or runs out of memory', { timeout: 300_000 }, () => {
  const { status, stdout, stderr } = fuzz(['12']);
  // If the child was ended, the last line of stderr names the input that it was parsing.
  const lastInput = stderr.split('\n').findLast((line) => line.startsWith('> '));
  expect({ status, stdout }, lastInput).toEqual({ status: 0, stdout: '' });
});
