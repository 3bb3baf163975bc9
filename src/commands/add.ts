import { TeamMemory } from '../memory/team-memory.js';
import { isPlanned } from '../plan/plan.js';
import { Repository } from '../record/repository.js';
import { startBaselineBuild, takeBaseline } from '../stages/baseline.js';
import { askConsent, execute, commitOwnInstall } from '../stages/execute.js';
import { guardRepository, guardSharedFiles } from '../stages/guards/repository.js';
import { withRun } from './with-run.js';
import { startBrowser } from '../stages/prove/prove.js';
import { runCommandJob } from '../run/command-job.js';
import { saveRecipe } from '../stages/commit/save-recipe.js';
import { integrateEach } from '../stages/loop.js';
import type { IntegrateOptions, PlanOptions } from '../run/options.js';
import { planRun } from '../stages/plan.js';
import type { Result } from '../run/result.js';
import type { Run } from '../run/run.js';
import { guardWorkspace } from '../stages/guards/workspace.js';

/** Shows versions, order, steps and manual actions, and changes nothing. Never throws. */
export function plan(options: PlanOptions = {}): Promise<Result> {
  return runCommandJob(options, async ({ read, runner, progress }) => {
    const workspace = await read();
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

/** What needs no plan starts beside it. Its failures are met in their turn. */
function startEarly(run: Run): void {
  void startBaselineBuild(run);
  run.browserSearch = startBrowser(run);
  run.browserSearch.catch(() => undefined);
}

/** Takes each library in turn to a proved commit, or rolls it back. Never throws. */
export function integrate(options: IntegrateOptions = {}): Promise<Result> {
  return withRun('add', options, async (run) => {
    const { workspace, repository, runner, progress, memory } = run;
    const { users } = await guardRepository(workspace, repository, options);
    await guardWorkspace(workspace, options);
    // Not while a person reads the plan: the app may change meanwhile.
    if (!options.confirm) startEarly(run);
    const planned = await planRun(workspace, options, runner, progress, memory);
    if (!planned.some(isPlanned)) return commitOwnInstall(run);

    const installs = planned.some((library) => isPlanned(library) && !library.isInstalled);
    guardSharedFiles(run, installs, users);
    await (run.browserSearch ?? startBrowser(run));
    await askConsent(run);
    await execute(run, users, {
      baseline: () => takeBaseline(run),
      eachLibrary: () => integrateEach(run, planned),
    });
  });
}
