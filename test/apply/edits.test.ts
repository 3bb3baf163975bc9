import fc from 'fast-check';
import { parse } from 'postcss';
import { expect, test } from 'vitest';
import { addImport, addRules } from '../../src/apply/edits/css.js';
import { removeLinks } from '../../src/apply/edits/html.js';
import { addListItem, addStylesheet, setIfAbsent } from '../../src/apply/edits/json.js';
import { hoistUses } from '../../src/apply/edits/sass.js';
import { parseJson } from '../../src/system/json.js';
import { readProject } from '../../src/workspace/project.js';
import { application, SEEDED } from '../support/files.js';

test('imports after the imports at the top and before any rule, once, losing nothing', () => {
  const top = fc.constantFrom(
    '@import url(a.css?x=1;y);',
    "@import 'b';",
    '@layer a, b;',
    '/* @import "kit"; é */',
  );
  const body = fc.constantFrom(
    'a { color: red }',
    '@media print { a { top: 0 } }',
    '/* } */',
    '@layer c { b { top: 0 } }',
  );
  const sheet = fc.tuple(fc.array(top), fc.array(body), fc.constantFrom('', '\n', '\n\n'));
  fc.assert(
    fc.property(sheet, ([first, rest, gap]) => {
      const css = [...first, ...rest].join(gap);
      const edited = addImport(css, 'kit', 'styles.css');
      const code = (text) =>
        parse(text)
          .nodes.filter(({ type }) => type !== 'comment')
          .map(String);
      const at = first.filter((part) => part.startsWith('@')).length;
      expect(code(edited)).toEqual(
        code(css).toSpliced(at, 0, expect.stringMatching(/^@import ['"]kit['"]$/)),
      );
      expect(edited.match(/\/\*.*?\*\//g)).toEqual(css.match(/\/\*.*?\*\//g));
      expect(addImport(edited, 'kit', 'styles.css')).toBe(edited);
    }),
    SEEDED,
  );
});

test('names the line of a stylesheet that does not parse', () => {
  expect(() => addImport('a {}\nb {', 'kit', 'src/styles.css')).toThrow('src/styles.css, line 2');
});

test("appends rules in the author's quotes and indentation, once", () => {
  const css = '@import "a";\nb {\n\ttop: 0;\n}';
  const edited = addRules(css, 'Why.', "@source 'x';\nc {\n  top: 0;\n}");
  expect(edited).toBe(`${css}\n\n/* Why. */\n@source "x";\nc {\n\ttop: 0;\n}\n`);
  expect(
    addRules(edited.replace('/* Why. */', ''), 'Why.', "@source 'x';\nc { top: 0; }"),
  ).not.toContain('Why');
});

test('cuts out matching links and nothing else', () => {
  const kept = '<HEAD>\n  <!-- <link href="https://x/a"> -->\n  <link rel=icon href=f.ico>\n';
  const html = `${kept}  <link\n    href="https://x/a?b&amp;c"\n  />\n<link href='https://x/b'></HEAD>`;
  expect(removeLinks(html, ['https://x/'])).toBe(`${kept}</HEAD>`);
});

test('sets JSON values without touching the others, for any document', () => {
  const key = fc.stringMatching(/^[a-c@/.]{1,3}$/);
  fc.assert(
    fc.property(
      fc.dictionary(key, fc.jsonValue({ maxDepth: 2 })),
      key,
      fc.constantFrom(0, 2, '\t'),
      (plugins, name, indent) => {
        const text = `// mine\n${JSON.stringify({ plugins }, null, indent)}`;
        const edited = setIfAbsent(text, 'f', ['plugins', name], {});
        expect(parseJson(edited, 'f')).toEqual({
          plugins: { [name]: {}, ...parseJson(text, 'f').plugins },
        });
        expect(edited.startsWith('// mine\n')).toBe(true);
        expect(setIfAbsent(edited, 'f', ['plugins', name], { other: 1 })).toBe(edited);
      },
    ),
    SEEDED,
  );
});

test('adds a list item once', () => {
  const edited = addListItem('{ "plugins": ["a",], }', 'f', ['plugins'], 'b');
  expect(parseJson(edited, 'f')).toEqual({ plugins: ['a', 'b'] });
  expect(addListItem(edited, 'f', ['plugins'], 'b')).toBe(edited);
});

test("lists a stylesheet before the app's own, in every list that the build or tests use", () => {
  const shop = application({ styles: ['other/x.css', { input: './src/styles.css' }] });
  shop.architect.build.configurations = { production: { styles: [] }, development: {} };
  shop.architect.test = { options: { styles: ['node_modules/kit/kit.css'] } };
  const config = { projects: { shop } };

  const edited = addStylesheet(JSON.stringify(config, null, 2), readProject(config), 'kit/kit.css');
  const { build, test: forTests } = JSON.parse(edited).projects.shop.architect;
  expect(build.options.styles).toEqual([
    'other/x.css',
    'kit/kit.css',
    { input: './src/styles.css' },
  ]);
  expect(build.configurations).toEqual({
    production: { styles: ['kit/kit.css'] },
    development: {},
  });
  expect(forTests.options.styles).toEqual(['node_modules/kit/kit.css']);
});

test("moves a @use that a schematic's rules have pushed down back above them, once", () => {
  const broken =
    "// Theme\n@use 'acme';\n\nhtml {\n  @include acme.theme((a: 1, b: 2));\n}\n@use 'own' with (\n  $a: 1\n);\n@forward 'more';\n\na { top: 0 }\n";
  const fixed =
    "// Theme\n@use 'acme';\n@use 'own' with (\n  $a: 1\n);\n@forward 'more';\n\nhtml {\n  @include acme.theme((a: 1, b: 2));\n}\n\na { top: 0 }\n";
  expect([hoistUses(broken), hoistUses(fixed)]).toEqual([fixed, fixed]);
});

test('ignores rules in a comment', () => {
  const css = "/* @plugin 'kit'; */\n";
  expect(addRules(css, 'Why.', "@plugin 'kit';")).toBe(`${css}\n/* Why. */\n@plugin 'kit';\n`);
});
