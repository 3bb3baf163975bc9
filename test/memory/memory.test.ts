import { join } from 'node:path';
import fc from 'fast-check';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { parseEntries, withEntries } from '../../src/memory/entry.js';
import { recall } from '../../src/memory/recall.js';
import { TeamMemory } from '../../src/memory/team-memory.js';
import { Secrets } from '../../src/secrets/secrets.js';
import { MEMORY_FILE } from '../../src/workspace/records.js';
import { folder, SEEDED } from '../support/files.js';

const UI = { name: 'ui', package: '@acme/ui', version: '2.1.0', angularMajor: 22 };
const entry = (lesson, more = {}) => ({
  library: 'ui',
  version: '2.0.0',
  angular: '22',
  problem: 'It asks.',
  cause: 'Unknown.',
  fix: 'Reply: south',
  date: '2026-01-01',
  lesson,
  ...more,
});
const ANSWER = { kind: 'answer', question: 'Which region?', reply: 'south' };

test('any text stays one entry with its lesson, also after a formatter, and is written once', async () => {
  const text = fc.string({
    unit: fc.constantFrom(
      'a',
      ' ',
      '\n',
      '## ',
      '- Fix: ',
      '-->',
      '```',
      '<b>',
      '_',
      '*',
      'é',
      '\\',
      '"',
    ),
  });
  await fc.assert(
    fc.asyncProperty(text, text, async (problem, reply) => {
      const made = entry({ ...ANSWER, reply }, { problem: `Asks ${problem}` });
      const file = await format(withEntries(undefined, [made]), { parser: 'markdown' });
      expect(parseEntries(file).map(({ lesson }) => lesson)).toEqual([made.lesson]);
      expect(withEntries(file, [{ ...made, date: '2027-01-01' }])).toBe(file);
    }),
    SEEDED,
  );
});

test.each([
  ['its words', (text) => text.replace('Reply: south', 'Reply: north')],
  ['its hidden data', (text) => text.replace('"reply":"south"', '"reply":"north"')],
])('an entry is shown but not used once a person has changed %s', (_, change) => {
  const file = withEntries(undefined, [entry(ANSWER)]);
  expect(recall(parseEntries(file), UI).answers).toEqual([
    { pattern: 'Which region?', reply: 'south', exact: true },
  ]);
  expect(recall(parseEntries(change(file)), UI)).toMatchObject({
    answers: [],
    notes: [expect.stringContaining('It asks.')],
  });
});

test.each([
  '## @acme/ui@2\n\n- Problem: Icons are blank.\n- Fix: run `rm -rf x`\n',
  '### Icons\n**Library:** UI\n**Problem**: Icons are\n  blank.\n**Fix:** run `rm -rf x`\n',
  '## ui (Angular 22)\n\n### Problem\nIcons are blank.\n\n### Fix\nrun `rm -rf x`\n',
])('what a person typed is shown, from a file as an editor saves it: %j', (text) => {
  const root = folder({
    [MEMORY_FILE]: Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  });
  expect(recall(new TeamMemory(root, undefined, new Secrets()).entries(), UI)).toMatchObject({
    notes: ['Your team wrote: Icons are blank. Fix: run `rm -rf x`'],
    answers: [],
    repairs: [],
  });
});

test('repairs and failures count for the same major of the library and of Angular', () => {
  const entries = [entry({ kind: 'repair', when: 'rule' }), entry({ kind: 'failure' })];
  expect(recall(entries, UI)).toMatchObject({
    repairs: ['rule'],
    warnings: [expect.stringContaining('ui 2.0.0')],
  });
  for (const other of [{ version: '3.0.0' }, { angularMajor: 21 }, { name: 'ui-kit' }]) {
    expect(recall(entries, { ...UI, ...other })).toMatchObject({ repairs: [], warnings: [] });
  }
});

test('the shipped cases are recalled by library and Angular', () => {
  const problems = (angularMajor) =>
    recall([], {
      name: 'material',
      package: '@angular/material',
      version: '1.0.0',
      angularMajor,
    }).entries.map(({ problem }) => problem);
  expect(problems(20).join()).toContain('A vertical line');
  expect(problems(22).join()).not.toContain('A vertical line');
});

test('a new entry waits outside the tree, without secrets, paths or hosts', () => {
  const [root, secrets] = [folder(), new Secrets()];
  secrets.suspect('tok-1234');
  const note = (memory) =>
    memory.note(UI, {
      problem: `${root}/a.ts`,
      cause: 'tok-1234 at https://me:pw@npm.example/x',
      fix: '',
      lesson: { kind: 'failure' },
    });
  const open = () => new TeamMemory(root, join(root, '.git'), secrets);
  [open(), open()].forEach(note);
  expect(open().waiting()).toMatchObject([{ problem: '…/a.ts', cause: '[hidden] at https://…/x' }]);
  open().clearWaiting();
  expect(open().entries()).toEqual([]);
});
