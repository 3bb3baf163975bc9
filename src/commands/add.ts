import { TeamMemory } from '../memory/team-memory.js';
import { isPlanned, type PlannedLibrary } from '../plan/plan.js';
import { Repository } from '../record/repository.js';
import { addLibrary } from '../stages/add-library.js';
import { buildBaseline, takeBaseline } from '../stages/baseline/baseline.js';
import { askConsent, execute, commitOwnInstall } from '../stages/execute.js';
import { guardRepository, guardSharedFiles } from '../stages/guards/repository.js';
import { withRun } from './with-run.js';
import { runCommandJob } from '../run/command-job.js';
import { saveRecipe } from '../stages/commit/save-recipe.js';
import type { IntegrateOptions, PlanOptions } from '../run/options.js';
import { planRun } from '../stages/plan.js';
import type { Result } from '../run/result.js';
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
      const result = progress.result.libraries[at];
      if (result) result.savedRecipe = savedRecipe;
    }
  });
}

/** Takes each library in turn to a proved commit, or rolls it back. Never throws. */
export function integrate(options: IntegrateOptions = {}): Promise<Result> {
  return withRun('add', options, async (run) => {
    const { workspace, repository, runner, progress, memory } = run;
    const { users } = await guardRepository(workspace, repository, options);
    await guardWorkspace(workspace, options);
    // The baseline starts beside the plan, unless a person will read that: the app may change meanwhile.
    const build = options.confirm ? undefined : buildBaseline(run);
    if (build) void Promise.allSettled([build, run.browser?.start()]);
    try {
      const planned = await planRun(workspace, options, runner, progress, memory);
      if (!planned.some(isPlanned)) return await commitOwnInstall(run);

      const installs = planned.some((library) => isPlanned(library) && !library.isInstalled);
      guardSharedFiles(run, installs, users);
      await run.browser?.start();
      await askConsent(run);
      await execute(run, {
        usersFiles: users,
        takeBaseline: () => takeBaseline(run, { build }),
        changeLibrary: (context, result, index) =>
          addLibrary(context, planned[index] as PlannedLibrary, result),
      });
    } finally {
      // A build that is still running has its playground in the workspace.
      await Promise.allSettled([run.builder.close(), build]);
    }
  });
}
