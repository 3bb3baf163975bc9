import { expect, test } from 'vitest';
import { refuseDrift } from '../../src/recipes/drift.js';
import { recipeSchema } from '../../src/recipes/schema.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { bareWorkspace } from '../support/files.js';

const FILES = {
  'node_modules/ui/types/index.d.ts':
    "export * from './more.js';\n// export const gone: 1;\nexport { a as renamed, type Kind };",
  'node_modules/ui/types/more.d.ts': 'export declare function provideUi(): void;',
  'node_modules/ui/legacy.d.ts': 'export = Legacy;',
  'node_modules/ui/dist/theme.css': '',
  'node_modules/ui/collection.json': { schematics: { init: {} } },
};
const UI = {
  version: '2.0.0',
  schematics: './collection.json',
  exports: {
    '.': { types: './types/index.d.ts' },
    './legacy': './legacy.js',
    './theme.css': './dist/theme.css',
  },
};

async function check(...steps) {
  const workspace = await readWorkspace(bareWorkspace(FILES, { ui: UI }));
  refuseDrift('ui', recipeSchema.parse({ steps }), workspace);
}

const using = (imports) => ({ kind: 'provider', code: 'a', imports });

test('accepts what the package has, and what cannot be known', async () => {
  await expect(
    check(
      using({
        ui: ['provideUi', 'renamed', 'Kind'],
        'ui/legacy': ['anything'],
        later: ['x'],
        './src/own.ts': ['y'],
      }),
      { kind: 'stylesheet', path: 'ui/theme.css' },
      { kind: 'stylesheet', path: 'node_modules/ui/dist/theme.css' },
      { kind: 'schematic', collection: 'ui', name: 'init' },
    ),
  ).resolves.toBeUndefined();
});

test.each([
  [using({ ui: ['a'] }), 'ui 2.0.0 no longer exports a from ui.'],
  [using({ 'ui/config': ['provideUi'] }), 'has no module ui/config'],
  [
    { kind: 'file', file: 'a.ts', text: "import { gone, provideUi } from 'ui';" },
    'no longer exports gone',
  ],
  [{ kind: 'stylesheet', path: 'ui/old.css' }, 'has no file ui/old.css'],
  [
    { kind: 'json', file: 'a.json', path: ['assets'], value: { input: 'node_modules/ui/icons' } },
    'has no file node_modules/ui/icons',
  ],
  [{ kind: 'schematic', collection: 'ui' }, 'has no schematic ng-add'],
])('reports %j as drift', async (step, finding) => {
  await expect(check(step)).rejects.toMatchObject({
    code: 'drift',
    message: expect.stringContaining(finding),
  });
});
