import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { deleteJson } from '../../src/system/json.js';
import { editsBetween } from '../../src/undo/difference.js';
import { keyOf, outline } from '../../src/undo/outline.js';
import { revert } from '../../src/undo/revert.js';
import { SEEDED } from '../support/files.js';

const undone = (syntax, before, after, now, rules) =>
  revert(now, editsBetween(before, after, syntax), syntax, rules);

const config = (imports, providers) => `import { ApplicationConfig${imports} } from '@angular/core';
export const appConfig: ApplicationConfig = {
  providers: [${providers}],
};
`;
const ACME = "import { provideAcme } from 'acme';\n";
const BEFORE = config('', 'first()');
const AFTER = ACME + config(', isDevMode', 'first(), provideAcme({ log: isDevMode() })');

test('takes a provider and its imports out of a list that has grown and been reformatted', () => {
  const now =
    ACME.replaceAll("'", '"') +
    config(
      ', isDevMode',
      '\n    first(),\n    // Ours.\n    provideAcme({\n      log: isDevMode(),\n    }),\n    later(),\n  ',
    );
  expect(undone('code', BEFORE, AFTER, now)).toEqual({
    text: config('', '\n    first(),\n    // Ours.\n    later(),\n  '),
    kept: [],
  });
});

test('keeps an import that the user has come to use', () => {
  const now =
    ACME + config(', isDevMode', 'first(), provideAcme({ log: isDevMode() }), later(isDevMode())');
  expect(undone('code', BEFORE, AFTER, now).text).toBe(
    config(', isDevMode', 'first(), later(isDevMode())'),
  );
});

test('keeps a provider that the user has changed, with its import, unless forced', () => {
  const now = ACME + config(', isDevMode', 'first(), provideAcme({ log: true })');
  expect(undone('code', BEFORE, AFTER, now)).toEqual({
    text: ACME + config('', 'first(), provideAcme({ log: true })'),
    kept: ['provideAcme({ log: true })'],
  });
  expect(undone('code', BEFORE, AFTER, now, { force: true }).text).toBe(BEFORE);
});

test('takes only its own name out of an import that others have added to', () => {
  const now = AFTER.replace('{ provideAcme }', '{ provideAcme, other }') + 'other();\n';
  expect(undone('code', BEFORE, AFTER, now).text).toBe(
    `import { other } from 'acme';\n${BEFORE}other();\n`,
  );
});

test('reads code without semicolons', () => {
  const bare = (text) => text.replaceAll(';', '');
  expect(undone('code', bare(BEFORE), bare(AFTER), `${bare(AFTER)}const own = /[(']/\n`).text).toBe(
    `${bare(BEFORE)}const own = /[(']/\n`,
  );
});

test.each([
  [
    'a list that it began, and others have added to',
    'json',
    '{ "a": 1 }',
    '{ "a": 1, "b": ["x"] }',
    '{ "a": 2, "b": ["x", "y"] }',
    '{ "a": 2, "b": ["y"] }',
  ],
  [
    'a value that it replaced',
    'json',
    '{ "a": 1 }',
    '{ "a": 2 }',
    '{ "z": 0, "a": 2 }',
    '{ "z": 0, "a": 1 }',
  ],
  [
    'no value that the user has replaced since',
    'json',
    '{ "a": 1 }',
    '{ "a": 2 }',
    '{ "a": 3 }',
    '{ "a": 3 }',
  ],
  [
    'a property that it deleted',
    'json',
    '{ "a": 1, "b": 2 }',
    '{ "a": 1 }',
    '{ "a": 1, "c": 3 }',
    '{ "a": 1, "b": 2, "c": 3 }',
  ],
  [
    'an entry before a comment',
    'json',
    '[\n  1 // one\n]',
    '[\n  1, // one\n  2\n]',
    '[\n  0,\n  1, // one\n  2\n]',
    '[\n  0,\n  1 // one\n]',
  ],
  [
    'an import and a rule',
    'style',
    'a { top: 0 }\n',
    "@import 'acme';\n\na { top: 0 }\n\n/* Acme */\nhtml, b { left: 0 }\n",
    '@import "acme";\n\na { top: 1px }\n\n/* Acme */\nhtml,\nb {\n  left: 0;\n}\n\ni { background: url(//x/y) }\n',
    'a { top: 1px }\n\ni { background: url(//x/y) }\n',
  ],
  [
    'an element around the page',
    'markup',
    '<div>\n</div>\n',
    '<acme-root>\n<div>\n</div>\n</acme-root>\n',
    '<acme-root>\n<div>\n<p>Own</p>\n</div>\n</acme-root>\n',
    '<div>\n<p>Own</p>\n</div>\n',
  ],
  [
    'one of two like tags',
    'markup',
    '<script src="a"></script>\n',
    '<script src="a"></script>\n<script src="b"></script>\n',
    '<b></b><script src="a"></script>\n<script src="b"></script>\n',
    '<b></b><script src="a"></script>\n',
  ],
  ['a line', 'lines', 'a\n', 'a\nb\n', 'z\na\nb\nc\n', 'z\na\nc\n'],
])('undoes %s', (_, syntax, before, after, now, expected) => {
  expect(undone(syntax, before, after, now).text).toBe(expected);
});

const name = fc.constantFrom('a', 'b', 'c', 'd');
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.nat(3),
    fc.constantFrom('x', '// {', ']'),
    fc.uniqueArray(fc.nat(6), { maxLength: 4 }).map((list) => list.sort()),
    fc.dictionary(name, tie('value'), { noNullPrototype: true }),
  ),
}));
const document = fc.dictionary(name, value, { noNullPrototype: true });

test("undoes any change to any JSON, however it is formatted, and keeps the user's key", () => {
  fc.assert(
    fc.property(document, document, fc.constantFrom(0, 2, '\t'), (before, after, indent) => {
      const now = JSON.stringify({ own: 1, ...after }, null, indent);
      const { text } = undone(
        'json',
        JSON.stringify(before, null, 2),
        JSON.stringify(after, null, 2),
        now,
      );
      expect(JSON.parse(text)).toEqual({ own: 1, ...before });
    }),
    { ...SEEDED, numRuns: 2000 },
  );
});

test('takes any one provider out of any list, in any formatting', async () => {
  const calls = fc.uniqueArray(
    fc.constantFrom('a()', 'b({ c: [1, 2] })', "d(',')", 'e(() => f(g))', '{ provide: H }', '...i'),
    { minLength: 1 },
  );
  await fc.assert(
    fc.asyncProperty(
      calls,
      fc.nat(),
      fc.integer({ min: 10, max: 120 }),
      fc.boolean(),
      async (all, pick, printWidth, semi) => {
        const others = all.toSpliced(pick % all.length, 1);
        const formatted = (list) =>
          format(config('', list.join()), { parser: 'typescript', printWidth, semi });
        const { text } = undone(
          'code',
          config('', others.join()),
          config('', all.join()),
          await formatted([...all, 'later()']),
        );
        expect(keyOf(outline(text, 'code'))).toBe(
          keyOf(outline(await formatted([...others, 'later()']), 'code')),
        );
      },
    ),
    { ...SEEDED, numRuns: 60 },
  );
});

test('reads any text at all', () => {
  const text = fc.string({ unit: fc.constantFrom(...'({[]}),;\'"`/*\n a<>:') });
  fc.assert(
    fc.property(
      text,
      text,
      text,
      fc.constantFrom('code', 'json', 'style', 'markup', 'lines'),
      (before, after, now, syntax) => {
        expect(undone(syntax, before, before, now).text).toBe(now);
        expect(undone(syntax, before, after, now).text).toBeTypeOf('string');
      },
    ),
    SEEDED,
  );
});

test('deletes any entry of JSON, and leaves its comments', () => {
  fc.assert(
    fc.property(document, name, fc.constantFrom(0, 2), (given, key, indent) => {
      const text = JSON.stringify(given, null, indent).replace(/\n/g, ' // note\n');
      const errors = [];
      const rest = Object.fromEntries(Object.entries(given).filter(([own]) => own !== key));
      expect([parse(deleteJson(text, [key]), errors), errors]).toEqual([rest, []]);
    }),
    SEEDED,
  );
});
