import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { Repository } from '../../src/record/repository.js';
import { loadBaseline, saveBaseline } from '../../src/stages/baseline/saved-baseline.js';
import { currentInputs } from '../../src/stages/build/builds-ahead.js';
import { Runner } from '../../src/system/runner.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { bareWorkspace, folder, git, write } from '../support/files.js';

const PROBES = [{ library: 'acme', proof: { modules: ['acme'] } }];
const PASSED = [{ name: 'test', outcome: 'passed', tests: 38 }];

afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

async function runWithSavedBuild(built = {}) {
  const root = bareWorkspace({ '.gitignore': 'node_modules\n.env\n', '.env': 'A=1' });
  const run = {
    workspace: await readWorkspace(root),
    repository: await Repository.open(new Runner({ cwd: root })),
    options: {},
    progress: { secrets: { mask: (text) => text } },
  };
  const outputPath = join(root, '.git/build');
  write(outputPath, { 'stats.json': { inputs: { 'src/main.ts': {} } }, ...built });
  const saved = { outputPath, output: 'Built.', probes: PROBES, passedTargets: PASSED };
  await saveBaseline(run, saved, await currentInputs(run));
  // File times are as coarse as the kernel's tick.
  await sleep(20);
  return { run, root };
}

test("the last run's build and targets are used again while nothing has changed", async () => {
  const { run } = await runWithSavedBuild();
  expect(await loadBaseline(run, PROBES)).toMatchObject({
    output: 'Built.',
    passedTargets: PASSED,
  });
  expect(await loadBaseline(run, [])).toBeUndefined();
  expect(await loadBaseline({ ...run, options: { offline: true } }, PROBES)).toBeUndefined();
});

test.each(
  Object.entries({
    'an edited ignored file': (root) => write(root, { '.env': 'A=2' }),
    'an uncommitted edit': (root) => write(root, { 'src/styles.css': 'a {}' }),
    'a changed package': (root) => write(root, { 'node_modules/@angular/core/index.js': '' }),
    'a new commit': (root) => git(root, 'commit', '--allow-empty', '--message', 'more'),
    'a changed environment': () => vi.stubEnv('API_URL', 'http://localhost:1'),
    'a day': () => vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 864e5 }),
    'damage to its record': (root) =>
      write(root, { '.git/fam-integrate/baseline/state.json': '{' }),
  }),
)('a saved baseline is not used after %s', async (_, change) => {
  const { run, root } = await runWithSavedBuild();
  expect(await loadBaseline(run, PROBES)).toBeDefined();
  change(root);
  expect(await loadBaseline(run, PROBES)).toBeUndefined();
});

test('a build is not saved if it may have asked a back end, or read a file outside the repository', async () => {
  const outside = { 'stats.json': { inputs: { [join(folder(), 'shared.ts')]: {} } } };
  for (const built of [{ 'server/server.mjs': '' }, outside]) {
    const { run } = await runWithSavedBuild(built);
    expect(await loadBaseline(run, PROBES)).toBeUndefined();
  }
});
