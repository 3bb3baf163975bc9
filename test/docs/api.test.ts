import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSummary } from '../../src/docs/api/summary.js';
import { summariseDeclarations } from '../../src/docs/declarations.js';
import { renderReference } from '../../src/docs/reference.js';
import { SEEDED } from '../support/files.js';

const component = (name, selector, { members = '', inputs = '{}', base = '' } = {}) => `
  declare class ${name} ${base && `extends ${base}`} {
    ${members}
    static ɵcmp: i0.ɵɵComponentDeclaration<${name}, "${selector}", never, ${inputs}, { "picked": "pick"; }, never, never, true, never>;
  }`;

const FILES = {
  'index.d.ts': `export * from './lib/all'; export * from 'acme-core'; declare function hidden(): void;`,
  'lib/all.d.ts': `
    /** Builds an error. @docs-private */
    export declare function getAcmeError(): Error;
    export declare function isBrowser(): boolean;
    export declare function rarely(): void;
    export interface AcmeConfig { key: string; retries?: number }
    export declare function provideAcme(config: AcmeConfig): Provider;
    /**
     * Makes a store. Not this sentence.
     * \`\`\`ts
     * const store = createStore(0);
     * \`\`\`
     */
    export declare function createStore<T extends object>(initial: T): Store<T>;
    /** @deprecated */
    export declare function createStore(): Store;
    export declare class AcmeService {
      private secret;
      _inner(): void;
      open(name: string): Promise<void>;
      static ɵprov: i0.ɵɵInjectableDeclaration<AcmeService>;
    }`,
  'chunk.d.ts': `
    declare class Field {
      disabled: boolean;
      static ɵdir: i0.ɵɵDirectiveDeclaration<Field, never, never, { "disabled": { "alias": "disabled"; "required": false; }; }, {}, never, never, true, never>;
    }
    ${component('AcmeSelect', 'acme-select', {
      base: 'Field',
      members: 'list: i0.InputSignal<string[] | undefined>; /** @deprecated */ old: string;',
      inputs: `{ "old": "old"; "list": { "alias": "choices"; "required": true; "isSignal": true; }; }`,
    })}
    export { AcmeSelect as a, AcmeSelect as ɵSelect };`,
  'form.d.ts': `export { a as AcmeSelect } from './chunk.js';`,
  'select.d.ts': `
    import { a as AcmeSelect } from './chunk.js';
    declare class AcmeSelectModule { static ɵmod: i0.ɵɵNgModuleDeclaration<AcmeSelectModule, never, never, [typeof i1.AcmeSelect]>; }
    export { AcmeSelect, AcmeSelectModule };`,
};

function summaryOf(files) {
  const modules = Object.keys(files).filter((file) => !/chunk|lib\/|index/.test(file));
  const exports = Object.fromEntries([
    ['.', './index.js'],
    ...modules.map((file) => [`./${file.replace('.d.ts', '')}`, { types: `./${file}` }]),
  ]);
  const texts = new Map(Object.entries(files));
  return summariseDeclarations({ manifest: { name: 'acme', exports }, texts });
}

function referenceOf(declarations, markdown = '') {
  const docs = {
    name: 'acme',
    package: 'acme',
    version: '1.0.0',
    declarations: { source: 'type declarations', markdown: declarations },
    sitePages: [{ source: 'https://example.com', markdown }],
    skipped: [],
  };
  const text = renderReference(docs, undefined, new Date());
  return { text, api: text.split(/^## /m).find((part) => part.startsWith('API')) };
}

test('gives selectors, inputs and import paths, and leaves internals out', () => {
  const { text, api } = referenceOf(summaryOf(FILES));
  expect(api).toContain(
    '> **AcmeSelect**: component `acme-select` from `acme/select` (also through `AcmeSelectModule`).\n' +
      '> Inputs: `choices: string[] (required)`, `disabled: boolean`\n> Outputs: `pick`\n',
  );
  expect(api).toContain('> `provideAcme(config: AcmeConfig): Provider`');
  expect(api).toContain('> Properties: `key: string`, `retries?: number`');
  expect(api).toContain('> Methods: `open(name: string): Promise<void>`\n');
  expect(api).toContain('**createStore**: function from `acme`. Makes a store.\n');
  expect(api).toContain('> `createStore<T>(initial: T): Store<T>`');
  expect(api).toContain('everything of `acme-core`');
  expect(api).not.toMatch(/getAcmeError|isBrowser|hidden|ɵ|_inner|secret|rarely/);
  expect(text).toMatch(/## Common Usage Patterns\n\n.*"createStore":\n\n> ```ts\n> const store/);
});

test("what the docs' code mentions comes first", () => {
  const { api } = referenceOf(summaryOf(FILES), 'Call `rarely()`. The word isBrowser is prose.');
  expect(api.indexOf('**rarely**')).toBeGreaterThan(0);
  expect(api.indexOf('**rarely**')).toBeLessThan(api.indexOf('**createStore**'));
  expect(api).not.toContain('isBrowser');
});

test('names every main component where the size limit cuts, and says how to find the rest', () => {
  const inputs = `{ ${Array.from({ length: 30 }, (_, at) => `"longInputName${at}": "longInputName${at}";`).join('')} }`;
  const names = Array.from({ length: 200 }, (_, at) => `part${at}`);
  const files = names.map((name) => [
    `${name}.d.ts`,
    `${component(`P${name.slice(1)}`, `x-${name}`, { inputs })} export { P${name.slice(1)} };`,
  ]);
  const manual = ['Usage', 'Errors', 'Setup', 'Tips'].map(
    (heading) => `## ${heading}\n\n${'Some words.\n\n'.repeat(3000)}`,
  );
  const { text, api } = referenceOf(summaryOf(Object.fromEntries(files)), manual.join(''));
  expect(names.filter((name) => !api.includes(`\`x-${name}\``))).toEqual([]);
  expect(api).toContain('- `acme/part199`: Part199 `x-part199`');
  expect(api).toContain('docs search NAME --library acme@1.0.0');
  expect(Buffer.byteLength(text)).toBeLessThan(60_000);
});

test('quotes the list of names that an earlier release cached', () => {
  expect(referenceOf('`acme`: provideAcme, Chart').api).toContain('> `acme`: provideAcme, Chart');
});

test('reads back every symbol that it wrote, whatever the comments hold and however files refer to each other', () => {
  const piece = fc.constantFrom(
    '\n',
    '\n\n',
    '## X',
    '# API',
    '```',
    '`',
    '@example ',
    'Text. ',
    ' from `y`',
  );
  fc.assert(
    fc.property(fc.array(fc.array(piece), { minLength: 1, maxLength: 4 }), (comments) => {
      const declared = comments.map(
        (pieces, at) => `/** ${pieces.join('')} */\nexport declare function f${at}(): void;`,
      );
      const summary = summaryOf({
        'index.d.ts': `export * from './lib/all'; export * from './lib/broken';`,
        'lib/all.d.ts': `export * from '../index';\n${declared.join('\n')}`,
        'lib/broken.d.ts': 'export class {{',
      });
      const found = readSummary(summary).entries.map(({ name, module }) => `${module} ${name}`);
      expect(found.sort()).toEqual(comments.map((_, at) => `acme f${at}`));
    }),
    SEEDED,
  );
});
