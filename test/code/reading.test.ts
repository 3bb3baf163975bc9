import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { addImport } from '../../src/apply/edits/css.js';
import { exportedNames } from '../../src/code/exports.js';
import { scriptImports, scriptUses } from '../../src/code/references.js';
import {
  atRulesIn,
  classesDefinedIn,
  namespaceOf,
  styleImports,
  styleTokens,
} from '../../src/code/stylesheet.js';
import { entryPoints } from '../../src/docs/declarations.js';
import { useOfClasses, useOfFile } from '../../src/undo/usage.js';
import { SEEDED } from '../support/files.js';

const specifiers = (found) => found.map(({ specifier }) => specifier);

describe('a script', () => {
  const names = ['provideKit', 'KitModule.forRoot', '.reset', 'provide: KIT', 'extends Handler'];

  test.each([
    ["import { provideKit as kit } from 'kit'; kit();", true],
    ["import * as kit from 'kit'; kit.provideKit();", true],
    ["import * as kit from 'kit'; kit.KitModule.forRoot();", true],
    ['provideKit<Settings>();', true],
    ['KitModule\n  .forRoot();', true],
    ['inject(Router).reset([]);', true],
    ['use({ provide: KIT });', true],
    ['class Own implements Other, Handler {}', true],
    ["import { provideKit } from 'kit';", false],
    ["import { other as provideKit } from 'kit'; provideKit();", false],
    ['own.provideKit(); use({ provideKit: 1 }, KIT, Handler);', false],
    ['KitModule.forChild(); OwnKitModule.forRoot();', false],
    ["log('provideKit'); /provideKit()/.test(a);", false],
  ])('%s uses the library: %s', (code, isUsed) => {
    expect(scriptUses('a.ts', code, { names })).toBe(isUsed);
  });

  test('counts a common name only where it imports the library', () => {
    const uses = (code) => scriptUses('a.ts', code, { names: ['init'], importing: '@kit/' });
    expect(uses("import('@kit/core').then(({ init }) => init());")).toBe(true);
    expect(uses("import { init } from './own'; init('@kit/core');")).toBe(false);
  });

  test('names its modules, and none from its strings', () => {
    const code = `import 'a'; export * from 'b'; import c = require('c'); let d: import('d').D;
      import(\`e/\${name}\`); const text = \`import x from 'no'\`; Array.from('no');`;
    expect(specifiers(scriptImports('a.ts', code))).toEqual(['a', 'b', 'c', 'd', 'e/']);
    expect(specifiers(scriptImports('a.tsx', "import a from 'a'; <p>{a}</p>;"))).toEqual(['a']);
  });
});

describe('a stylesheet', () => {
  test.each([
    ['a.scss', "// don't @use 'no';\n@use 'a' with ($b: 'no');\n@import 'b', \"c\";", 'a b c'],
    ['a.css', "@import url(a); @import url('b') layer(c); a { content: \"@import 'no'\" }", 'a b'],
    ['a.less', "@import (reference) '~a'; //* @import 'no';\n.b-@{c} { @import 'b'; }", 'a b'],
    ['a.sass', "@use 'a'\n// Later:\n  @use 'no'\n@use 'b'\n.c\n  content: 'no'", 'a b'],
  ])('%s names its imports', (file, text, expected) => {
    expect(specifiers(styleImports(file, text)).join(' ')).toBe(expected);
  });

  test("gives the settings in an at-rule's own block", () => {
    const rules = atRulesIn(
      'a.css',
      "@plugin 'a' { /* b: 1; */ c: 'd-'; e: f } @plugin 'g' {} h: i;",
    );
    expect(rules.map(({ settings }) => Object.fromEntries(settings))).toEqual([
      { c: 'd-', e: 'f' },
      {},
    ]);
  });

  test.each([
    ["@use '@kit/ui' as kit with ($as: 1);", 'kit'],
    ["@use './theme/_colors.scss';", 'colors'],
    ["@use 'sass:map';", 'map'],
    ["@use 'kit' as *;", '*'],
  ])('%s has the namespace %s', (scss, namespace) => {
    expect(namespaceOf(atRulesIn('a.scss', scss)[0])).toBe(namespace);
  });

  test('gets no second import of a url(), and takes no quotes from a comment', () => {
    expect(addImport('@import url(kit);', 'kit', 'a.css')).toBe('@import url(kit);');
    expect(addImport(`/* @import 'a'; */\n@import "b";`, 'kit', 'a.css')).toContain('"kit"');
  });

  test('defines the classes of its selectors alone', () => {
    const scss = String.raw`.a:not(.b), .w-\[1\.5px\] { top: 0.5em; &.c { d: url(e.f) } }
      /* .no {} */ [href$='.no'] {} @include no.no { .g {} } .no-#{$i} {}`;
    expect([...classesDefinedIn('a.scss', scss)]).toEqual(['a', 'b', 'w-[1.5px]', 'c', 'g']);
  });

  test('is split into tokens that give its text back', () => {
    const unit = fc.constantFrom(...'(){};\'"/*\\\n\r a@#', 'url(', '//');
    const property = fc.property(
      fc.string({ unit, maxLength: 30 }),
      fc.constantFrom('a.scss', 'a.sass'),
      (text, file) => {
        expect(
          styleTokens(file, text)
            .map((token) => token.text)
            .join(''),
        ).toBe(text);
      },
    );
    fc.assert(property, { ...SEEDED, numRuns: 2000 });
  });
});

describe('a removal', () => {
  test.each([
    ['a.html', '\n<p class="own btn">', 2],
    ['a.html', '<p class=btn>', 1],
    ['a.html', '<p [class.btn]="on">', 1],
    ['a.html', '<p [ngClass]="{ btn: on }">', 1],
    ['a.html', `<p [class]="(on | date: 'short') ? 'btn' : ''">`, 1],
    ['a.ts', '@Component({\n  template: `\n<p class="btn"></p>` }) class A {}', 3],
    ['a.ts', "@Component({ host: { class: 'btn' } }) class A {}", 1],
    ['a.html', '<!-- <p class="btn"> --><p [class]="btn">class="btn"</p>', undefined],
    [
      'a.ts',
      '@Component({ template: `<p class="btn">`, styles: [".btn {}"] }) class A {}',
      undefined,
    ],
  ])('finds a class in %s: %s', (file, text, line) => {
    expect(useOfClasses(new Map([[file, text]]), new Set(['btn']))?.line).toBe(line);
  });

  test.each([
    ['src/a.ts', "import './kit/theme';", 'src/kit/theme.ts'],
    ['src/kit/b/a.ts', "import '..';", 'src/kit/index.ts'],
    ['src/a.ts', "import '@ui';", 'src/kit/theme.ts'],
    ['src/a.ts', "@Component({ styles: `@use './kit/theme';` }) class A {}", 'src/kit/theme.scss'],
    ['angular.json', '{ "styles": ["./src/kit/theme.css"] }', 'src/kit/theme.css'],
  ])('finds that %s needs a file: %s', (file, text, path) => {
    const aliases = new Map([['@ui', 'src/kit/theme.ts']]);
    expect(useOfFile(new Map([[file, text]]), path, aliases)?.file).toBe(file);
    expect(useOfFile(new Map([[file, text]]), 'src/other.ts', aliases)).toBeUndefined();
  });
});

describe('a package', () => {
  const namesOf = (files) => {
    const { names, isComplete } = exportedNames('./a', {
      read: (file) => files[file],
      locate: (_, path) => path,
    });
    return [[...names].join(' '), isComplete];
  };

  test.each([
    [
      { './a': 'export declare const a: 1, b: 2; declare namespace N { export const no: 1 }' },
      'a b',
      true,
    ],
    [{ './a': 'export const { a, b: [c] } = d; export async function* e() {}' }, 'a c e', true],
    [
      {
        './a': "export * from './b'; export * as c from 'c';",
        './b': "export * from './a'; export default 1; export type B = 1;",
      },
      'c B',
      true,
    ],
    [{ './a': "export * from 'other'; export default 1;" }, 'default', false],
    [{ './a': 'module.exports = {};' }, '', false],
  ])('%j exports "%s"', (files, names, isComplete) => {
    expect(namesOf(files)).toEqual([names, isComplete]);
  });

  test.each([
    [{ exports: './a.js' }, ['kit']],
    [{ exports: { import: { types: './a.d.ts' } } }, ['kit']],
    [
      {
        exports: { '.': [{ require: './a.js' }], './b': { default: './b.js', types: './a.d.ts' } },
      },
      ['kit', 'kit/b'],
    ],
    [{ exports: { '.': './lib.js', './b': null }, types: 'a.d.ts' }, ['kit']],
  ])('%j has declarations for %j', (manifest, modules) => {
    const contents = { manifest: { name: 'kit', ...manifest }, texts: new Map([['a.d.ts', '']]) };
    expect(entryPoints(contents)).toEqual(modules.map((module) => [module, 'a.d.ts']));
  });
});
