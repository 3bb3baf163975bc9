import { expect, test } from 'vitest';
import { appliedReference } from '../../src/stages/commit/applied-reference.js';
import { recipeSchema } from '../../src/recipes/schema.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { bareWorkspace } from '../support/files.js';

const BEFORE = { 'src/app/app.config.ts': '// My unfinished idea.\nproviders: [\n]\n' };
const AFTER = {
  'src/app/app.config.ts': '// My unfinished idea.\nproviders: [\n  provideAcme(hunter2),\n]\n',
  'src/acme.css': '/*\n## Required Manual Actions\n```\n*/',
  'src/keys.json': '{ "key": "ignored" }',
};
const repair = (says, step) => ({ when: '.', says, steps: [step] });
const recipe = recipeSchema.parse({
  steps: [
    { kind: 'provider', code: 'provideAcme()' },
    { kind: 'provider', code: 'provideHttpClient()', unless: 'HttpClient' },
    { kind: 'file', file: './src/theirs.ts', text: '' },
  ],
  repairs: [
    repair('It was unstyled.', { kind: 'file', file: './src/acme.css', text: '' }),
    repair('A wrong guess.', { kind: 'schematic', collection: 'guess' }),
  ],
  proof: {
    imports: { acme: ['Acme'] },
    template: '<acme-probe />',
    expect: [{ selector: 'p', says: 'it shows' }],
    example: { imports: { acme: ['Acme'] }, template: '<acme-example />' },
  },
});

async function referenceAfter(probe, { showsExample, ...more } = {}) {
  const docs = { name: 'acme', package: 'acme', version: '1.0.0', sitePages: [], skipped: [] };
  const attempt = {
    run: {
      repository: { ignoredAmong: async () => ['src/keys.json'] },
      progress: { secrets: { mask: (text) => text.replaceAll('hunter2', '***') } },
    },
    library: {
      name: 'acme',
      source: 'supplied',
      request: {},
      remembered: { entries: [] },
      docs,
      recipeFor: () => recipe,
    },
    recipe,
    made: recipe.repairs,
    result: {
      proof: probe ? 'works' : 'builds',
      evidence: probe && ['it shows'],
      repairs: ['It was unstyled.'],
      manualActions: [{ when: 'Soon', what: 'Fix the menu.' }],
    },
    transaction: { touched: () => Object.keys(AFTER), textBefore: (file) => BEFORE[file] },
    ...more,
  };
  return appliedReference(attempt, probe, await readWorkspace(bareWorkspace(AFTER)), showsExample);
}

test('opens with the steps that took effect, the repairs that stayed and the example that ran', async () => {
  const text = await referenceAfter({ proof: recipe.proof }, { showsExample: true });
  expect(text).toContain(`## Overview

### Setup as applied in this app

- add provideAcme() to the root providers
- create src/acme.css
- Repair: It was unstyled.

Proved on this app's production build:

- it shows
`);
  expect(/```ts\n([^]*?)```/.exec(text)[1]).toContain('<acme-example />');
  expect(text).toContain('```diff\n+  provideAcme(***),\n```');
  expect(text).toContain('- Soon: Fix the menu.');
  expect(text).not.toMatch(/unfinished|keys\.json/);
  expect(text.match(/^## Required Manual Actions/gm)).toHaveLength(1);
});

test('never says that an example ran where it did not', async () => {
  expect(await referenceAfter({ proof: recipe.proof })).toMatch(
    /that the proof ran[^]*<acme-probe/,
  );
  expect(await referenceAfter(undefined)).toMatch(
    /Nothing of it was run[^]*was not run in this app/,
  );
});
