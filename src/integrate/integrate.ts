import { TeamMemory } from '../memory/team-memory.js';
import { isPlanned, type Plan } from '../plan/plan.js';
import { Repository } from '../record/repository.js';
import { IntegrateError } from '../system/errors.js';
import { OWN_NAME } from '../system/own-package.js';
import { findBrowser } from '../system/browser.js';
import { BASELINE, takeBaseline } from './baseline.js';
import { FINAL, finalRun } from './final-run.js';
import { guardRepository, guardSharedFiles, uncommittedChanges } from './guards.js';
import { newRun, resultOf, withBrowser } from './job.js';
import { saveRecipe } from './keep-recipe.js';
import { integrateEach } from './loop.js';
import type { IntegrateOptions, PlanOptions } from './options.js';
import { planRun } from './planning.js';
import type { Result } from './result.js';
import type { Run } from './run.js';

async function commitOwnInstall(run: Run): Promise<void> {
  if (run.options.commit === false) return;
  const { ownInstall } = await uncommittedChanges(run.workspace, run.repository, run.options);
  await run.repository.commit(ownInstall, `chore: add ${OWN_NAME}`, run.runner);
}

async function carryOut(run: Run, plan: Plan, usersFiles: string[]): Promise<void> {
  const { progress, folder, workspace } = run;
  const { libraries } = progress.result;
  let log = folder.log(BASELINE);
  try {
    for (const [library, cause] of await progress.stage('baseline', () => takeBaseline(run))) {
      progress.warn(`The proof of ${library} fails before any change, so it is left out: ${cause}`);
    }
    await commitOwnInstall({ ...run, runner: run.runner.with({ log }) });
    log = folder.log(FINAL);
    await integrateEach(run, plan);
    if (libraries.some(({ status }) => status === 'integrated')) {
      await progress.stage('final', () => finalRun(run, usersFiles));
    }
  } catch (error) {
    const failure = progress.failure(error, { root: workspace.root, log });
    progress.result.error = failure;
    if (failure.code !== 'final-run-failed') return;
    for (const library of libraries.filter(({ status }) => status === 'integrated')) {
      Object.assign(library, {
        status: 'broken',
        proof: 'none',
        evidence: undefined,
        error: failure,
      });
    }
  }
}

/** Shows versions, order, steps and manual actions, and changes nothing. Never throws. */
export function plan(options: PlanOptions = {}): Promise<Result> {
  return resultOf(options, async (workspace, runner, progress) => {
    const repository = await Repository.open(runner).catch(() => undefined);
    const memory = new TeamMemory(workspace.root, repository?.gitDirectory, progress.secrets);
    const planned = await planRun(workspace, options, runner, progress, memory);
    for (const [at, library] of options.saveRecipe ? planned.entries() : []) {
      const savedRecipe = isPlanned(library)
        ? saveRecipe(library, workspace, progress.secrets.mask)
        : undefined;
      Object.assign(progress.result.libraries[at] ?? {}, { savedRecipe });
    }
  });
}

/** Takes each library in turn to a proved commit, or rolls it back. Never throws. */
export function integrate(options: IntegrateOptions = {}): Promise<Result> {
  return resultOf(options, async (workspace, runner, progress) => {
    const repository = await Repository.open(runner);
    const { users } = await guardRepository(workspace, repository, options);
    const run = newRun(options, workspace, repository, runner, progress);
    const planned = await planRun(workspace, options, runner, progress, run.memory);
    if (!planned.some(isPlanned)) return commitOwnInstall(run);

    if (options.commit !== false) guardSharedFiles(workspace, planned, users);
    const browserPath = options.proof === false ? undefined : await findBrowser(options.browser);
    if (options.confirm && !(await options.confirm(progress.result.libraries))) {
      throw new IntegrateError(
        'declined',
        'The plan was not accepted.',
        'To accept it, pass --yes.',
      );
    }
    await withBrowser(run, browserPath, () => carryOut(run, planned, users));
  });
}
