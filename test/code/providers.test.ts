import { describe, expect, test } from 'vitest';
import { addImports } from '../../src/code/imports.js';
import { provideEverywhere } from '../../src/code/providers.js';
import { markTypeImports } from '../../src/code/type-imports.js';

const PROVIDER = { code: 'provideKit()', imports: { kit: ['provideKit'] } };
const ENTRIES = ['main.ts', 'server.ts'].map((file) => ({ file, replacements: {} }));

/** The files that get the provider. A second time must change nothing. */
function receivers(files, entries = ENTRIES) {
  const rewrites = provideEverywhere(PROVIDER, entries, (file) => files[file]);
  const again = provideEverywhere(PROVIDER, entries, (file) => rewrites.get(file) ?? files[file]);
  expect(again.size).toBe(0);
  for (const text of rewrites.values()) expect(text.match(/provideKit\(\)/g)).toHaveLength(1);
  return [...rewrites.keys()];
}

describe('a root provider reaches the server', () => {
  const shared = {
    'config.ts': 'export const config = { providers: [a] };',
    'server.ts': `import { config } from './config';
      const all = mergeApplicationConfig(config, { providers: [b] });
      export default (context) => bootstrapApplication(App, all, context);`,
  };

  test.each([
    'config',
    '{ ...config, providers: [...config.providers, own] }',
    '{ providers: [own, ...(config.providers ?? [])] }',
    '{ providers: [config.providers!, own] }',
    'mergeApplicationConfig({ providers: [own] }, config)',
  ])('through the shared list of %s', (given) => {
    const main = `import { config } from './config';\nbootstrapApplication(App, ${given});`;
    expect(receivers({ ...shared, 'main.ts': main })).toEqual(['config.ts']);
  });

  test('through a list of each, where they share none', () => {
    const main = 'bootstrapApplication(App, { providers: [own] });';
    expect(receivers({ ...shared, 'main.ts': main })).toEqual(['main.ts', 'config.ts']);
  });

  test('through the module that both import', () => {
    const outer = (name) =>
      `import { AppModule } from './app';\n@NgModule({ imports: [AppModule], providers: [own] })\nexport class ${name} {}`;
    expect(
      receivers({
        'main.ts':
          "import { Browser } from './browser';\nplatformBrowser().bootstrapModule(Browser);",
        'server.ts': "export { Server as default } from './app.server';",
        'browser.ts': outer('Browser'),
        'app.server.ts': outer('Server'),
        'app.ts': '@NgModule({ providers: [] })\nexport class AppModule {}',
      }),
    ).toEqual(['app.ts']);
  });

  test('and a configuration that replaces the config file', () => {
    const files = {
      ...shared,
      'main.ts': "import { config } from './config';\nbootstrapApplication(App, config);",
      'config.prod.ts': 'export const config = { providers: [fast] };',
    };
    const production = { file: 'main.ts', replacements: { 'config.ts': 'config.prod.ts' } };
    expect(receivers(files, [production, ...ENTRIES])).toEqual(['config.prod.ts', 'config.ts']);
  });

  test('or only the browser, where the server cannot be followed', () => {
    const files = { 'main.ts': 'bootstrapApplication(App);', 'server.ts': 'export default start;' };
    expect(receivers(files)).toEqual(['main.ts']);
  });
});

describe('imports of types', () => {
  test.each([
    ['let a: A;', true],
    ['class B implements A { A = x.A }', true],
    ['const a = b as A, c = { A: 1 } satisfies A;', true],
    ['@Injectable() class B { constructor(@Inject(T) a: A) {} }', true],
    ['@Injectable() class B { constructor(private a: A) {} }', false],
    ['class B extends A {}', false],
    ['const a: A = { A };', false],
    ['export { A };', false],
  ])('%s', (code, isType) => {
    const text = markTypeImports('a.ts', `import { A } from 'a';\n${code}`);
    expect(text).toBe(`import ${isType ? 'type ' : ''}{ A } from 'a';\n${code}`);
  });

  test('that the file had stay as they are', () => {
    const own = "import { A } from 'a';\nlet a: A;";
    expect(markTypeImports('a.ts', `${own}\nlet b: A;`, own)).toBe(`${own}\nlet b: A;`);
  });

  test.each([
    ['import type { A, B }', 'import { A, type B }'],
    ['import { type B, type A }', 'import { type B, A }'],
  ])('become imports of values where a step needs that: %s', (own, wanted) => {
    const rest = " from 'a';\nprovide(A);";
    expect(addImports('a.ts', own + rest, { a: ['A'] })).toBe(wanted + rest);
  });
});
