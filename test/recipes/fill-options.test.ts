import { expect, test } from 'vitest';
import { fillOptions } from '../../src/recipes/fill-options.js';
import { findOwnSchematic } from '../../src/recipes/own-schematic.js';
import { readPackage } from '../../src/registry/contents.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { application, bareWorkspace, folder } from '../support/files.js';

async function fill(schema, { given = {}, answers = [], ask } = {}) {
  const library = folder({
    'package.json': { name: 'ui', version: '1.0.0', schematics: 'collection.json' },
    'collection.json': { schematics: { 'ng-add': { schema: 'schema.json' } } },
    'schema.json': schema,
  });
  const root = bareWorkspace({
    'angular.json': { projects: { shop: application({ styles: ['src/styles.scss'], ssr: true }) } },
    'PROJECT_MANIFEST.json': { style: 'less', rxjsLinting: 'enabled' },
  });
  const { options } = await findOwnSchematic(await readPackage(library));
  return fillOptions('ui', given, options, await readWorkspace(root), { answers, ask });
}

const PLAN = {
  type: 'string',
  'x-prompt': { message: 'Which plan?', items: [{ value: 'p', label: 'Paid' }, 'free'] },
};

test('fills from --set, then the workspace, then the manifest, and leaves defaults to the schematic', async () => {
  const properties = {
    style: { type: 'string', default: 'css' },
    ssr: { type: 'boolean', default: false },
    routing: { type: 'boolean' },
    'rxjs-linting': { type: 'string' },
    theme: { type: 'string', default: 'blue' },
  };
  expect((await fill({ properties }, { given: { routing: true } })).options).toEqual({
    style: 'scss',
    ssr: true,
    routing: true,
    'rxjs-linting': 'enabled',
  });
});

test('does not fill an option from a workspace value that only shares its name', async () => {
  const properties = { style: { type: 'string', default: 'outline' }, routing: { type: 'string' } };
  expect((await fill({ properties })).options).toEqual({});
});

test("answers a schema's prompt by its label, from --answer or a person", async () => {
  const schema = { required: ['plan'], properties: { plan: PLAN } };
  expect(await fill(schema, { answers: [{ pattern: 'plan', reply: 'paid' }] })).toMatchObject({
    options: { plan: 'p' },
    answered: [{ question: { text: 'Which plan?' }, reply: 'paid' }],
  });
  expect((await fill(schema, { ask: async ({ choices }) => choices[1] })).options).toEqual({
    plan: 'free',
  });
  await expect(fill(schema, { answers: [{ pattern: 'plan', reply: 'gold' }] })).rejects.toThrow(
    '"gold" is not a value',
  );
});

test('with nobody to ask, gives required text a placeholder and never guesses a choice', async () => {
  const filled = await fill({
    required: ['tenantId', 'plan'],
    properties: { tenantId: { type: 'string' }, plan: PLAN },
  });
  expect(filled.options).toEqual({ tenantId: 'YOUR_TENANT_ID' });
  expect(filled.actions[0].what).toContain('YOUR_TENANT_ID');
  expect(filled.unanswered.question).toEqual({
    text: 'Which plan?',
    kind: 'select',
    choices: ['p', 'free'],
  });
});

test('an optional choice that has a prompt and no default is asked for too', async () => {
  const { unanswered } = await fill({ properties: { plan: PLAN, extra: { type: 'boolean' } } });
  expect(unanswered.name).toBe('plan');
});
