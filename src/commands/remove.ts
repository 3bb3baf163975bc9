import { Repository } from '../record/repository.js';
import type { Baseline } from '../run/app-state.js';
import { runCommandJob } from '../run/command-job.js';
import type { RemoveOptions } from '../run/options.js';
import { recordedProbes } from '../run/recorded-proofs.js';
import type { Result } from '../run/result.js';
import type { Run } from '../run/run.js';
import { isBrokenApp, takeBaseline } from '../stages/baseline/baseline.js';
import { openBackend } from '../stages/baseline/open-backend.js';
import { askConsent, execute } from '../stages/execute.js';
import { guardRepository, guardSharedFiles } from '../stages/guards/repository.js';
import { removeLibrary } from '../stages/remove-library.js';
import type { Removal } from '../undo/removal.js';
import { planRemovals } from './remove-plan.js';
import { withRun } from './with-run.js';

/** A library may be removed just because it has broken the app, so a broken app is no refusal. */
async function lenientBaseline(run: Run): Promise<Baseline> {
  const backend = await openBackend(run);
  try {
    return await takeBaseline(run, { backend });
  } catch (error) {
    if (!isBrokenApp(error)) throw error;
    run.progress.warn(`${error.message}\nIt must build and start once the library is removed.`);
    const visit = { started: true, showsSomething: false, errors: [], blocked: [], probes: [] };
    return {
      backend,
      skipsServer: false,
      targets: [],
      leakedSecrets: [],
      failingProofs: new Map(),
      app: { visit, probes: run.browser ? recordedProbes(run.workspace) : [] },
    };
  }
}

/** Takes each library out, to a proved commit, or leaves it as it was. Never throws. */
export function remove(options: RemoveOptions = {}): Promise<Result> {
  if (options.plan) {
    return runCommandJob(options, async ({ read, runner, progress }) => {
      await planRemovals(await read(), await Repository.open(runner), options, progress);
    });
  }
  return withRun('remove', options, async (run) => {
    const { workspace, repository, progress } = run;
    const { users } = await guardRepository(workspace, repository, options);
    const removals = await planRemovals(workspace, repository, options, progress);
    const uninstalls = removals.some(({ packages }) => packages.length > 0);
    guardSharedFiles(
      run,
      uninstalls,
      users,
      removals.flatMap(({ draft }) => [...draft.changes.keys()]),
    );
    await run.browser?.start();
    await askConsent(run);
    await execute(run, {
      usersFiles: users,
      takeBaseline: () => lenientBaseline(run),
      changeLibrary: (context, result, index) =>
        removeLibrary(context, removals[index] as Removal, result, options.force ?? false),
    });
  });
}
