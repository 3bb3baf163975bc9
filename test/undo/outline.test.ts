import { expect, test } from 'vitest';
import { fingerprint, hasEssence } from '../../src/undo/change-record.js';
import { editsBetween } from '../../src/undo/difference.js';
import { revert } from '../../src/undo/revert.js';

const config = (...providers) =>
  `export const config = { providers: [${providers.join(', ')}] };\n`;
const TRICKY = [
  '(text) => /\\(/.test(text)',
  "() => { return /['{]/; }",
  '() => { if (a) /\\/*[)]/.test(b); }',
  'total! / (count / 2)',
  '`${list.map((item) => `(${item}`)}`',
];

test.each(TRICKY)('takes a provider out from beside %s', (own) => {
  const edits = editsBetween(config('a'), config('a', 'ours()'), 'code');
  expect(revert(config(own, 'a', 'ours()'), edits, 'code').text).toBe(config(own, 'a'));
});

test.each(TRICKY)('takes out a provider that holds %s', (code) => {
  const ours = `{ provide: A, useValue: ${code} }`;
  const edits = editsBetween(config('a'), config('a', ours), 'code');
  expect(revert(config('a', ours, 'b'), edits, 'code').text).toBe(config('a', 'b'));
});

test('knows a created file by the hash that was recorded without a parser', () => {
  const text = 'export const f = (s) => /a;b/.test(s);\n';
  const recorded = fingerprint('exportconstf=(s)=>/a,b/.test(s)');
  expect(hasEssence('a.ts', text, recorded)).toBe(true);
  expect(hasEssence('a.ts', text.replace('a;', 'c;'), recorded)).toBe(false);
});
