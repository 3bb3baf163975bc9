// Whole runs, with a builder of a few lines in place of the Angular compiler.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { interferedRun, scenarioOf } from '../../scripts/lib/interference.mjs';
import * as tiny from '../../scripts/lib/tiny-workspace.mjs';
import { integrate } from '../../src/index.js';
import { withOwnHome } from '../support/docs.js';
import { folder, git, read, write } from '../support/files.js';
import { hook } from '../support/transaction.js';

withOwnHome();

/** Adds acme-kit, while the user acts at the start of a stage. */
async function add(acts, steps = [tiny.PROVIDER]) {
  const home = folder();
  const cwd = tiny.tinyWorkspace(home);
  const { tarball, recipe } = tiny.acmeKit(home, steps);
  const { libraries, warnings } = await integrate({
    cwd,
    libraries: [tarball],
    recipe: [recipe],
    offline: true,
    proof: false,
    tests: false,
    onEvent: ({ type, stage }) => type === 'stage-started' && acts[stage]?.(cwd),
  });
  const commits = Number(git(cwd, 'rev-list', '--count', 'HEAD')) - 1;
  return { cwd, ...libraries[0], warnings, commits, left: git(cwd, 'status', '--porcelain') };
}

test('does not say that nothing is left to do for a library that was only built', async () => {
  const { cwd, status, proof } = await add({});
  expect([status, proof]).toEqual(['integrated', 'builds']);
  expect(read(cwd, 'POST_INSTALL_ACTIONS.md')).toMatch(
    /## acme-kit\n\nNo manual action is known. It was not shown to work/,
  );
});

test('undoes a library whose setup a stale save has taken out', async () => {
  const stale = (cwd) =>
    write(cwd, { [tiny.CONFIG]: `${git(cwd, 'show', `HEAD:${tiny.CONFIG}`)}\n` });
  expect(await add({ prove: stale })).toMatchObject({
    status: 'rolled-back',
    error: { code: 'mixed-changes', message: expect.stringContaining(tiny.CONFIG) },
    commits: 0,
    left: '',
  });
});

test("proves the commit again by itself where the user's edit was in the build", async () => {
  const { cwd, ...result } = await add({
    build: (cwd) => write(cwd, { 'src/app/app.ts': 'mine' }),
  });
  expect(result).toMatchObject({
    status: 'integrated',
    builds: 2,
    commits: 1,
    left: ' M src/app/app.ts',
  });
  expect(result.warnings.join()).toContain('differs in src/app/app.ts');
  expect(read(cwd, 'src/app/app.ts')).toBe('mine');
});

test("makes no commit that builds only with a file of the user's", async () => {
  const steps = [{ kind: 'file', file: 'src/acme.ts', text: '// needs src/mine.ts\n' }];
  const { cwd, ...result } = await add(
    { configure: (cwd) => write(cwd, { 'src/mine.ts': '' }) },
    steps,
  );
  expect(result).toMatchObject({
    error: { code: 'commit-differs', message: expect.stringContaining('src/mine.ts') },
    commits: 0,
    left: '?? src/mine.ts',
  });
  expect(existsSync(join(cwd, 'node_modules/acme-kit'))).toBe(false);
});

test('makes no commit that a hook has broken', async () => {
  const breaks = (cwd) =>
    hook(cwd, `echo ${tiny.BREAKS_BUILD} > ${tiny.CONFIG}; git add ${tiny.CONFIG}`);
  expect(await add({ commit: breaks })).toMatchObject({
    error: { code: 'commit-differs' },
    commits: 0,
    left: '',
  });
});

test(
  'loses nothing in a few seeded runs that an edit or a kill interferes with',
  { timeout: 180_000 },
  async () => {
    const calm = { ...scenarioOf(1), hasSchematic: true, breaksBuild: false };
    const { times } = await interferedRun(calm);
    for (const seed of [2, 3])
      expect(
        (await interferedRun({ ...scenarioOf(seed), hasSchematic: true }, { times })).hasActed,
      ).toBe(true);
  },
);
