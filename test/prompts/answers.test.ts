import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findAnswer, parseAnswer } from '../../src/prompts/answers.js';
import { answerFlag } from '../../src/prompts/question.js';
import { labelsFor, replyFor } from '../../src/prompts/labels.js';
import { SEEDED } from '../support/files.js';

const awkward = fc.constantFrom(...'\\=\'"$`!?:*([ \n\x1b\0aZé😀');
const anyText = fc.oneof(fc.string({ unit: awkward }), fc.string({ unit: 'binary' }));

test('splits at the first equals sign that is not escaped', () => {
  expect(parseAnswer('a\\=b=c=d')).toEqual({ pattern: 'a=b', reply: 'c=d' });
  expect(parseAnswer('theme=')).toEqual({ pattern: 'theme', reply: '' });
});

test.each(['theme', '=blue', ' =blue', 'a\\=b', ''])('refuses the answer %j', (text) => {
  expect(() => parseAnswer(text)).toThrow(expect.objectContaining({ code: 'invalid-option' }));
});

test('matches words, else a regular expression, and an exact answer only whole', () => {
  const matches = (pattern, exact) =>
    findAnswer('Use  C++ (beta)?', [{ pattern, reply: '', exact }]) !== undefined;
  expect(['use c++ (', '^USE.*beta', 'rust', '(rust'].map((pattern) => matches(pattern))).toEqual([
    true,
    true,
    false,
    false,
  ]);
  expect(['use c++ (beta)?', 'use c++', '.*'].map((pattern) => matches(pattern, true))).toEqual([
    true,
    false,
    false,
  ]);
});

test('any pattern and reply survive being written and parsed', () => {
  const patterns = anyText.filter((text) => text.trim() !== '' && !text.endsWith('\\'));
  const property = fc.property(patterns, anyText, (pattern, reply) => {
    expect(parseAnswer(`${pattern.replaceAll('=', '\\=')}=${reply}`)).toEqual({ pattern, reply });
  });
  fc.assert(property, SEEDED);
});

test('the flag for any question passes through a shell and answers that question', () => {
  const texts = fc.sample(anyText, SEEDED);
  const flags = texts.map((text) => answerFlag({ text, kind: 'text', choices: [] }));
  const words = execFileSync('sh', ['-c', `printf '%s\\n' ${flags.join(' ')}`], {
    encoding: 'utf8',
  }).split('\n');
  expect(words).toHaveLength(texts.length * 2 + 1);
  for (const [index, text] of texts.entries()) {
    expect(findAnswer(text, [parseAnswer(words[index * 2 + 1])])?.reply).toBe('REPLY');
  }
});

test('distinguishes commas in labels from commas between them', () => {
  const labels = ['a', 'b', 'a, b', 'c'];
  expect([...labelsFor('c,A,B', labels)]).toEqual(['c', 'a, b']);
  expect(replyFor(['a', 'b'], labels)).toBeUndefined();
});
