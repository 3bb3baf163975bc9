// Nothing runs unseen, and nothing is written outside the workspace.
import { readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { doctor, plan } from '../../src/index.js';
import { withoutUnseenCommands } from '../../src/run/recorded-proofs.js';
import { proofSchema } from '../../src/recipes/schema.js';
import { checkRequests } from '../../src/verify/outside-checks.js';
import { plantFile } from '../../src/verify/playground.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { withOwnHome } from '../support/docs.js';
import { bareWorkspace, folder, read, serve } from '../support/files.js';

withOwnHome();

const LIBRARY = { 'lib/package.json': { name: 'acme', version: '1.0.0' } };
const planted = (...ng) => ({ source: '', ng, text: 'error', says: 'a fault is found' });

test('the plan shows all that a supplied recipe may install or run', async () => {
  const recipe = {
    package: 'acme',
    steps: [
      { kind: 'schematic', collection: 'acme', name: 'skipped-for-now', unless: '' },
      { kind: 'json', file: 'package.json', path: ['scripts', 'postinstall'], value: 'node x.js' },
    ],
    repairs: [
      {
        when: '.',
        says: '',
        steps: [
          { kind: 'install', packages: ['extra'] },
          { kind: 'schematic', collection: 'extra', name: 'rewrite' },
        ],
      },
    ],
    proof: { plantedFaults: [planted('run', 'shop:publish')] },
  };
  const cwd = bareWorkspace(LIBRARY);
  const { libraries } = await plan({ cwd, libraries: ['./lib'], recipe: [recipe], offline: true });
  expect(libraries[0].steps.slice(1)).toEqual([
    expect.stringContaining('run the schematic acme:skipped-for-now'),
    'set scripts.postinstall in package.json to: node x.js',
    'as a repair, install extra',
    'as a repair, run the schematic extra:rewrite',
    'for the proof, run the command: ng run shop:publish',
  ]);
});

test('a recorded proof keeps only a lint that fixes nothing, and the rest is named', async () => {
  const lint = planted('lint', 'shop', '--lint-file-patterns={file}');
  const others = [
    planted('generate', 'class', 'x'),
    planted('lint', '--fix'),
    planted('lint', '--output-file=/x'),
  ];
  const proof = proofSchema.parse({ plantedFaults: [lint, ...others] });
  const warn = vi.fn();
  const probe = withoutUnseenCommands(
    { library: 'acme', proof },
    await readWorkspace(bareWorkspace()),
    warn,
  );
  expect(probe.proof.plantedFaults).toEqual([lint]);
  expect(warn.mock.calls.map(([text]) => /ng .*/.exec(text)[0])).toEqual([
    'ng generate class x',
    'ng lint --fix',
    'ng lint --output-file=/x',
  ]);
});

test("a proof's request goes to the app alone", async () => {
  const [app, other] = [
    await serve((_, reply) => reply.end()),
    await serve((_, reply) => reply.end('ok')),
  ];
  const proof = proofSchema.parse({
    requests: [{ path: other.url, text: 'ok', says: 'it answers' }],
  });
  const { held } = await checkRequests({ library: 'acme', proof }, app.url);
  expect([held, other.hits]).toEqual([[], []]);
});

test('a saved recipe, a corrected manifest and a probe are not written through a link', async () => {
  const manifest = '{ "style": "less" }';
  const [cwd, outside] = [bareWorkspace(LIBRARY), folder({ 'manifest.json': manifest })];
  symlinkSync(outside, join(cwd, '.integrate'));
  const { error } = await plan({ cwd, libraries: ['./lib'], offline: true, saveRecipe: true });
  expect(error).toMatchObject({
    code: 'outside-workspace',
    message: expect.stringContaining('.integrate/recipes'),
  });

  symlinkSync(join(outside, 'manifest.json'), join(cwd, 'PROJECT_MANIFEST.json'));
  expect((await doctor({ cwd, browser: 'none', mendManifest: true })).ok).toBe(false);

  const workspace = await readWorkspace(cwd);
  rmSync(join(cwd, 'src'), { recursive: true });
  symlinkSync(outside, join(cwd, 'src'));
  expect(() => plantFile(workspace, 'x')).toThrow('leads out of the workspace');
  expect([readdirSync(outside), read(outside, 'manifest.json')]).toEqual([
    ['manifest.json'],
    manifest,
  ]);
});
