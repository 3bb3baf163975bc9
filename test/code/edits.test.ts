import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { addProvider, addRootElement, addStatement, inAppStyle } from '../../src/code/edits.js';
import { nodesIn, parseSource } from '../../src/code/source.js';
import { quoted } from '../../src/recipes/client-settings.js';
import { SEEDED } from '../support/files.js';

const STEP = { code: "provideX({ a: 'b' })", imports: { x: ['provideX'] } };
const MAIN = "import { config } from './app/config';\nbootstrapApplication(App, config);\n";

function edited(files, edit = (read) => addProvider(STEP, 'src/main.ts', read)) {
  return { ...files, ...Object.fromEntries(edit((file) => files[file])) };
}

const withConfig = (text) =>
  edited({ 'src/main.ts': MAIN, 'src/app/config.ts': text })['src/app/config.ts'];

describe('a root provider', () => {
  test("is written in the file's own quotes, indentation and semicolons", () => {
    expect(
      withConfig(
        'import { a } from "a"\n\nexport const config = {\n\tproviders: [\n\t\ta(), // first\n\t],\n}\n',
      ),
    ).toBe(
      'import { a } from "a"\nimport { provideX } from "x"\n\nexport const config = {\n\tproviders: [\n\t\ta(), // first\n\t\tprovideX({ a: "b" }),\n\t],\n}\n',
    );
  });

  test.each([
    ['export const config = { providers: [] };', "providers: [provideX({ a: 'b' })]"],
    ['export const config = {};', "{providers: [provideX({ a: 'b' })]}"],
    [
      'const providers = [a];\nexport const config = { providers };',
      "const providers = [a, provideX({ a: 'b' })]",
    ],
    ['export const config = { providers: [...all] } satisfies Config;', '[...all, provideX('],
    [
      "import { all } from 'package';\nexport const config = { providers: all };",
      'providers: [...all, provideX(',
    ],
    [
      "import { providers } from 'package';\nexport const config = { providers };",
      'providers: [...providers, provideX(',
    ],
    [
      'const base = { providers: [a] };\nexport const config = mergeApplicationConfig(base, b);',
      '[a, provideX(',
    ],
    ['const base = { providers: [a] };\nexport const config = { ...base };', '[a, provideX('],
    [
      'function make() { return { providers: [a] }; }\nexport const config = make();',
      '[a, provideX(',
    ],
    [
      "import { other } from 'x';\nexport const config = { providers: [a] };",
      "import { other, provideX } from 'x'",
    ],
  ])('finds its place in %s', (text, wanted) => {
    expect(withConfig(text)).toContain(wanted);
  });

  test('follows the providers into another file, and a bootstrap behind a dynamic import', () => {
    const files = edited({
      'src/main.ts': "import('./boot');",
      'src/boot.ts':
        "import { all as mine } from './core';\nbootstrapApplication(App, { providers: mine });",
      'src/core/index.ts': "export * from './all.js';",
      'src/core/all.ts': 'export const all = [a];',
    });
    expect(files['src/core/all.ts']).toContain('[a, provideX(');
  });

  test('goes into the root NgModule, or into a bootstrap that has no config', () => {
    const files = edited({
      'src/main.ts': "import { Root } from './root';\nplatformBrowser().bootstrapModule(Root);",
      'src/root.ts': '@NgModule({\n  bootstrap: [App]\n})\nexport class Root {}',
    });
    expect(files['src/root.ts']).toContain(
      "  bootstrap: [App],\n  providers: [provideX({ a: 'b' })]\n",
    );
    expect(edited({ 'src/main.ts': 'bootstrapApplication(App);' })['src/main.ts']).toContain(
      '(App, { providers: [provideX(',
    );
  });

  test("leaves the user's own call of the same function", () => {
    const text = 'export const config = { providers: [provideX(mine)] };';
    expect(withConfig(text)).toBe(text);
  });

  test.each([
    ["export { config } from 'package';", 'unknown-bootstrap'],
    ["import { base } from 'package';\nexport const config = { ...base };", 'unknown-bootstrap'],
    ["import { provideX } from 'y';\nexport const config = { providers: [] };", 'name-taken'],
    ['\nexport const config = { providers: [ };', 'invalid-typescript'],
  ])('is refused in %s', (text, code) => {
    expect(() => withConfig(text)).toThrow(expect.objectContaining({ code }));
  });

  test('keeps every item and comment of any list, and is added once', () => {
    const gap = fc.constantFrom('', ' ', '\n    ', ' // a, ] note\n    ', ' /* b, */ ', '\r\n\t');
    const item = fc.constantFrom(
      'a',
      'b()',
      '...c',
      '(d)',
      '{ provide: E,\n useValue: [1] }',
      "f('],')",
    );
    fc.assert(
      fc.property(
        fc.array(fc.tuple(gap, item, gap), { maxLength: 4 }),
        fc.boolean(),
        gap,
        (items, hasComma, last) => {
          const list =
            items.map((parts) => parts.join('')).join(',') +
            (hasComma && items.length > 0 ? ',' : '') +
            last;
          const text = `export const config = {\n  providers: [${list}]\n};\n`;
          const once = withConfig(text);
          const { elements } = nodesIn(parseSource('config.ts', once).program).find(
            ({ type }) => type === 'ArrayExpression',
          );
          const written = elements.map((node) => once.slice(node.start, node.end));
          expect(written).toEqual([
            ...items.map(([, code]) => code.replace('(d)', 'd')),
            STEP.code,
          ]);
          expect(once.match(/note|\/\*/g)).toEqual(text.match(/note|\/\*/g));
          expect(withConfig(once)).toBe(once);
        },
      ),
      SEEDED,
    );
  });
});

test("a statement goes behind the app's own middleware, once", () => {
  const step = {
    file: 'src/server.ts',
    after: 'express',
    before: ['get'],
    code: '{name}.use(routes);',
    imports: { './src/ai/flows.ts': ['routes'] },
  };
  const add = (files) => edited(files, (read) => addStatement(step, read));
  const once = add({
    'src/server.ts':
      "import express from 'express';\nfunction f() {\n  const web = express();\n  web.use(guard);\n  web.get('*');\n}\n",
  });
  expect(once['src/server.ts']).toBe(
    "import express from 'express';\nimport { routes } from './ai/flows';\nfunction f() {\n  const web = express();\n  web.use(guard);\n\n  web.use(routes);\n  web.get('*');\n}\n",
  );
  expect(add(once)).toEqual(once);
  expect(() => add({ 'src/server.ts': 'fastify();' })).toThrow(
    'no variable that is made by express()',
  );
});

test.each([
  ["template: '<p>a</p>'", 'src/app.ts', "template: '<x-root><p>a</p></x-root>'"],
  ["templateUrl: './app.html'", 'src/app.html', '<x-root>\n<p>b</p>\n</x-root>\n'],
])('a root element wraps the %s, once', (template, file, wanted) => {
  const step = { tag: 'x-root', imports: { x: ['XRoot'] } };
  const add = (files) => edited(files, (read) => addRootElement(step, 'src/main.ts', read));
  const once = add({
    'src/main.ts': "import { App } from './app';\nbootstrapApplication(App);",
    'src/app.ts': `@Component({ ${template} })\nexport class App {}`,
    'src/app.html': '<p>b</p>\n',
  });
  expect(once[file]).toContain(wanted);
  expect(once['src/app.ts']).toMatch(/import \{ XRoot \}[^]*imports: \[XRoot\]/);
  expect(add(once)).toEqual(once);
});

test("a setting stays the same text in a new file, whatever it holds and whatever the app's style", () => {
  const files = {
    'src/main.ts': 'import { a } from "a"\nbootstrapApplication(App, {\n\tproviders: [],\n})',
  };
  const value = fc.string({ unit: fc.constantFrom(...'\'"`\\$;{} \n\u2028a') });
  fc.assert(
    fc.property(value, (text) => {
      const code = inAppStyle(
        `const a = {\n  b: ${quoted(text)},\n};\n`,
        'src/main.ts',
        (file) => files[file],
      );
      const strings = nodesIn(parseSource('a.ts', code).program).filter(
        ({ type }) => type === 'StringLiteral',
      );
      expect(strings.map((node) => node.value)).toEqual([text]);
    }),
    SEEDED,
  );
});
