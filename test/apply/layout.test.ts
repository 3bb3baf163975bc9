import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { diffLines } from 'diff';
import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Formatter } from '../../dist/src/apply/formatter.js';
import { tidy } from '../../dist/src/apply/tidy.js';
import { CHECKOUT } from '../../scripts/lib/commands.mjs';
import { keepLayout } from '../../src/apply/layout/index.js';
import { keepJsonLayout } from '../../src/apply/layout/json.js';
import { tidyOwnLines } from '../../src/apply/layout/lines.js';
import { bareWorkspace, read, SEEDED } from '../support/files.js';
import { apply, installer } from '../support/steps.js';

const lines = (...all) => `${all.join('\n')}\n`;
const rewritten = (text, change) => {
  const value = parse(text);
  change(value);
  return JSON.stringify(value, null, 2);
};

describe('a JSON file that was rewritten', () => {
  const original = lines(
    '// Ours.',
    '{',
    '\t"b": { "styles": ["a.css"], "x": 1.0 },',
    '',
    '\t"a": [',
    '\t\t{ "glob": "*" }, // public',
    '\t\t"last" // kept',
    '\t],',
    '\t"gone": true,',
    '\t"name": "\\u00e9"',
    '}',
  );

  test('gets back its indentation, comments, order and short lists around the change', () => {
    const text = rewritten(original, (value) => {
      value.b.styles.unshift('kit.css');
      value.a.push({ input: 'x' });
      delete value.gone;
    });
    expect(keepLayout('angular.json', original, text)).toBe(
      original
        .replace('["a.css"]', '["kit.css", "a.css"]')
        .replace('"last" // kept', '"last", // kept\n\t\t{\n\t\t\t"input": "x"\n\t\t}')
        .replace('\t"gone": true,\n', ''),
    );
  });

  test('keeps a comment that the change brought', () => {
    const text = '{\n  // Why.\n  "a": 2\n}';
    expect(keepLayout('a.json', '{ "a": 1 }', text)).toBe(text);
  });

  const { value } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(1, 'a b', null), tie('list'), tie('object')),
    list: fc.array(tie('value'), { maxLength: 3 }),
    object: fc.dictionary(fc.constantFrom('a', 'b', 'c'), tie('value'), { noNullPrototype: true }),
  }));
  const indent = fc.constantFrom(0, 2, 4, '\t');

  test('has the new values and the old comment, for any two documents', () => {
    fc.assert(
      fc.property(value, value, indent, (was, now, spaces) => {
        const text = `// Ours.\n${JSON.stringify({ value: was }, null, spaces)}`;
        const kept = keepJsonLayout(text, JSON.stringify({ value: now }, null, 2));
        expect(JSON.parse(kept.replace('// Ours.', ''))).toEqual({ value: now });
        expect(kept.startsWith('// Ours.')).toBe(true);
      }),
      SEEDED,
    );
  });

  test('loses no line to a new first item, for any document', () => {
    fc.assert(
      fc.property(value, value, fc.constantFrom(3, 4, '\t'), (other, item, spaces) => {
        const text = JSON.stringify({ other, list: ['own'] }, null, spaces);
        const kept = keepJsonLayout(
          text,
          rewritten(text, ({ list }) => list.unshift(item)),
        );
        expect(diffLines(text, kept).filter(({ removed }) => removed)).toEqual([]);
        expect(kept).toBe(JSON.stringify({ other, list: [item, 'own'] }, null, spaces));
      }),
      SEEDED,
    );
  });
});

test('code that a schematic printed again keeps the statements that it had', () => {
  const original = lines(
    "import { a } from 'a';",
    '',
    'export const config = {',
    '  providers: [',
    '    a({ x: 1 }),',
    '',
    "    b('y'),",
    '  ],',
    '};',
  );
  const printed = lines(
    'import { a } from "a";',
    'import { c } from "c";',
    'export const config = {',
    '    providers: [',
    '        a({',
    '            x: 1',
    '        }),',
    '        b("y"),',
    '        c()',
    '    ]',
    '};',
  );
  expect(keepLayout('config.ts', original, printed)).toBe(
    original.replace(';\n', ';\nimport { c } from "c";\n').replace("'y'),", "'y'),\n    c(),"),
  );
});

test('a stylesheet that a generator formatted keeps its rules', () => {
  const original = 'a { color: red }\nb,i { top: 0; }\n';
  const printed = 'a {\n  color: red;\n}\nb,\ni {\n  top: 0;\n}\n\n:root {\n  --a: 1;\n}\n';
  expect(keepLayout('styles.css', original, printed)).toBe(`${original}\n:root {\n  --a: 1;\n}\n`);
});

describe("the project's own tools", () => {
  async function tidied(tool, files, written) {
    const root = bareWorkspace({ ...files, 'package.json': { devDependencies: { [tool]: '*' } } });
    symlinkSync(join(CHECKOUT, 'node_modules', tool), join(root, 'node_modules', tool), 'junction');
    const formatter = new Formatter();
    onTestFinished(() => formatter.close());
    const context = await apply(root, [installer(written)]);
    await tidy(context, formatter);
    return (file) => read(root, file);
  }

  test('Prettier formats our lines, and all of a file only where that was formatted', async () => {
    const untidy = lines('const  mine = [1,2]', "let quoted = 'a';");
    const wide = `${JSON.stringify({ a: ['x'], b: ['y'] }, null, 4)}\n`;
    const text = await tidied(
      'prettier',
      { 'untidy.ts': untidy, 'tidy.ts': 'f(a);\r\n', 'wide.json': wide },
      {
        'untidy.ts': `${untidy}ours( 'b' )\n`,
        'tidy.ts': "f(a,'b');\n",
        'wide.json': { a: ['x'], b: ['z', 'y'] },
        'new.ts': 'g( 1 )',
      },
    );
    expect(text('untidy.ts')).toBe(`${untidy}ours("b");\n`);
    expect(text('tidy.ts')).toBe('f(a, "b");\r\n');
    expect(text('wide.json')).toBe(wide.replace('"y"', '"z",\n        "y"'));
    expect(text('new.ts')).toBe('g(1);\n');
  }, 30_000);

  test("ESLint leaves the errors that were the user's", async () => {
    const own = 'export const a = 1\nexport const b = 2;\n';
    const text = await tidied(
      'eslint',
      { 'eslint.config.mjs': "export default [{ rules: { semi: 'error' } }];", 'own.js': own },
      { 'own.js': `${own}export const ours = 3\n` },
    );
    expect(text('own.js')).toBe(`${own}export const ours = 3;\n`);
  }, 30_000);
});

test('a change that only a parser can see never counts as formatting', () => {
  const changed = "f(1,\n  'a b');\n";
  expect(keepLayout('a.ts', "f(1, 'ab');\n", changed)).toBe(changed);
});

test("a schematic's lines are formatted without the user's line that follows them", () => {
  const around = (inside, end) => lines('const a = {', '  list: [', inside, `  ]${end}`, '};');
  const formatted = '    one(),\n    two({\n      on: true,\n    }),';
  const states = {
    original: around('    one()', ''),
    edited: around('    one(), two({\n            on: true\n          })', ''),
    tidied: around(formatted, ','),
  };
  expect(tidyOwnLines('a.ts', states)).toBe(around(formatted, ''));
});
