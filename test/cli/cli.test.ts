import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../../scripts/lib/commands.mjs';
import { generatedFiles } from '../../scripts/lib/generated.mjs';
import { normalizeSwitches } from '../../src/cli/flags.js';
import { argumentsFromNg, argumentsFromOptions } from '../../src/cli/schematic.js';
import { wrapped } from '../../src/cli/wrap.js';
import { folder, read } from '../support/files.js';

const cli = (cwd, ...args) =>
  execa(process.execPath, [join(CHECKOUT, 'dist/src/cli/bin.js'), ...args], { cwd, reject: false });

test.each([
  [['--no-such-flag'], 'usage'],
  [['--timeout', 'soon'], 'usage'],
  [['--set', 'theme'], 'usage'],
  [[], 'not-a-workspace'],
])('answers add %j with one JSON document and exit 2', async (args, code) => {
  const cwd = folder();
  const { exitCode, stdout, stderr } = await cli(
    cwd,
    'add',
    'x',
    '--json',
    '--report=out/r.json',
    ...args,
  );
  const result = JSON.parse(stdout);
  expect(exitCode).toBe(2);
  expect(result).toMatchObject({ schemaVersion: 1, ok: false, libraries: [], error: { code } });
  expect(stderr).toContain(result.error.hint);
  expect(JSON.parse(read(cwd, 'out/r.json'))).toEqual(result);
});

test('prints help', async () => {
  expect(await cli(folder(), 'add', '--help')).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining('--no-proof'),
  });
});

test("reads ng's spellings of a switch", () => {
  const given =
    '--offline=true --yes=false --proof=false --commit=true --no-plan --allow-dirty false a --project true';
  expect(normalizeSwitches(given.split(' '))).toEqual([
    '--offline',
    '--no-proof',
    'a',
    '--project',
    'true',
  ]);
});

test('takes the command line only where ng ran us directly', () => {
  const ng = (...words) => ['node', '/app/node_modules/.bin/ng', ...words];
  expect(argumentsFromNg(ng('add', 'x.tgz', 'a'), {})).toEqual(['x.tgz', 'a']);
  expect(argumentsFromNg(ng('g', '@fam/integrate:add', 'a'), { libraries: ['a'] })).toEqual([
    '@fam/integrate:add',
    'a',
  ]);
  expect(argumentsFromNg(ng('add', 'a-preset'), { libraries: ['a'] })).toBeUndefined();
  expect(argumentsFromNg(['node', 'other-runner', 'add', 'a'], {})).toBeUndefined();
});

test("turns another schematic's options into flags", () => {
  const words = argumentsFromOptions({
    libraries: ['a', 'b'],
    set: ['a.x=1'],
    yes: true,
    proof: false,
  });
  expect(normalizeSwitches(words)).toEqual(['--yes', '--set=a.x=1', '--no-proof', 'a', 'b']);
});

test.each(Object.entries(generatedFiles()))('%s is current (npm run generate)', (path, text) => {
  expect(read(CHECKOUT, path)).toBe(text);
});

test('gives an example in the help of every command', async () => {
  const namesIn = (help) =>
    [
      ...(help.split('Commands:')[1] ?? '').split('Example')[0].matchAll(/^ {2}(?!help)(\w+)/gm),
    ].map(([, name]) => name);
  const lacking = async (...words) => {
    const { stdout } = await cli(CHECKOUT, ...words, '--help');
    const below = await Promise.all(namesIn(stdout).map((name) => lacking(...words, name)));
    return [
      stdout.includes(`\n  ${['fam-integrate', ...words].join(' ')}`) ? 'shown' : words.join(' '),
      ...below.flat(),
    ];
  };
  expect(await lacking()).toEqual(Array(20).fill('shown'));
});

test('breaks a long line between words, under its own text, but never a command', () => {
  expect(wrapped('  ✓ one two three four', 14)).toEqual(['  ✓ one two', '    three four']);
  expect(wrapped('  Run: fam-integrate add one two', 14)).toHaveLength(1);
  expect(wrapped('  a/long/path/with/no/space', 14)).toHaveLength(1);
});
