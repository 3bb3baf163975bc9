import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diffOf } from '../../src/report/diff.js';
import { SEEDED } from '../support/files.js';

test.each([
  [
    'a\r\nb\r\nc',
    'a\r\nB\r\nc',
    {
      change: 'changed',
      lines: [
        { kind: 'hunk', text: '@@ -1,3 +1,3 @@' },
        { kind: 'context', text: 'a', number: 1 },
        { kind: 'removed', text: 'b', number: 2 },
        { kind: 'added', text: 'B', number: 2 },
        { kind: 'context', text: 'c', number: 3 },
      ],
    },
  ],
  [undefined, '', { change: 'new', lines: [] }],
  ['a\n', undefined, { change: 'deleted', lines: [{ text: '@@ -1,1 +0,0 @@' }, { text: 'a' }] }],
  [undefined, '\0', { change: 'new', isBinary: true, lines: [] }],
])('compares %j with %j', (before, after, expected) => {
  expect(diffOf({ path: 'a.ts', before, after })).toMatchObject(expected);
});

test('numbers each line as its file has it, also lines that look like those of a diff', () => {
  const line = fc.constantFrom('a', 'b', '', '+a', '--- a/x', '@@ -1 +1 @@', '\\ No newline');
  const lines = fc.array(line, { maxLength: 30 });
  const property = fc.property(lines, lines, (olds, news) => {
    const [before, after] = [olds, news].map((all) => all.map((text) => `${text}\n`).join(''));
    const diff = diffOf({ path: 'a', before, after }).lines.filter(({ kind }) => kind !== 'hunk');
    for (const { kind, text, number } of diff)
      expect(text).toBe((kind === 'removed' ? olds : news)[number - 1]);
    const count = (wanted) => diff.filter(({ kind }) => kind === wanted).length;
    expect(count('added') - count('removed')).toBe(news.length - olds.length);
  });
  fc.assert(property, SEEDED);
});
