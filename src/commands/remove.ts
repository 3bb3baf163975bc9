import { classesDefinedIn } from '../code/stylesheet.js';
import { unlinkUnused } from '../apply/adapt/hoisted.js';
import { Repository } from '../record/repository.js';
import { IntegrateError } from '../system/errors.js';
import { errorExcerpt } from '../system/text.js';
import { applyRemoval, dropRecords } from '../undo/apply.js';
import { planRemoval, stillNeeded, type Removal } from '../undo/removal.js';
import { useOfClasses } from '../undo/usage.js';
import { buildApp, builtStyles } from '../verify/build.js';
import { reread } from '../workspace/workspace.js';
import { comparePagesOf, isLibrarysOwn, judgeChange } from '../stages/compare-app/compare.js';
import { withTargetsOnce, type Pass } from '../stages/compare-app/each-library.js';
import { noteKept } from '../stages/compare-app/pages.js';
import { takeBaseline } from '../stages/baseline.js';
import { askConsent, execute } from '../stages/execute.js';
import {
  beginChange,
  commitChange,
  prepareBuild,
  reasonToStop,
  rollBack,
  tidyChanges,
} from '../stages/change.js';
import { guardRepository, guardSharedFiles } from '../stages/guards/repository.js';
import { withRun } from './with-run.js';
import { proveChange, startBrowser } from '../stages/prove/prove.js';
import { runCommandJob } from '../run/command-job.js';
import type { RemoveOptions } from '../run/options.js';
import { recordedProbes } from '../run/recorded-proofs.js';
import { planRemovals } from './remove-plan.js';
import type { LibraryResult, Result, Stage } from '../run/result.js';
import type { Change, Run } from '../run/run.js';

/** A library may be removed just because it has broken the app. */
async function lenientBaseline(run: Run): Promise<Map<string, string>> {
  try {
    return await takeBaseline(run);
  } catch (error) {
    if (!(error instanceof IntegrateError) || !error.code.startsWith('baseline-')) throw error;
    run.progress.warn(`${error.message}\nIt has to be sound once the library is out.`);
    run.baseline = { started: true, showsSomething: false, errors: [], blocked: [], probes: [] };
    run.probes = run.browser ? recordedProbes(run.workspace) : [];
    return new Map();
  }
}

/** A template needs a stylesheet without importing it, and no build would tell. */
function refuseLostClasses({ record, sources }: Removal, before: string, after: string): void {
  const left = classesDefinedIn('styles.css', after);
  const use = useOfClasses(
    sources,
    new Set([...classesDefinedIn('styles.css', before)].filter((name) => !left.has(name))),
  );
  if (!use) return;
  throw stillNeeded(
    record.name,
    `${use.file}:${use.line} uses its class ${use.specifier}`,
    'Take such classes out, commit, and run again. To lose their styles, pass --force.',
  );
}

async function removeOne(change: Change, { record }: Removal, force: boolean): Promise<void> {
  const { run, result, workspace, transaction, runner } = change;
  const stage = <T>(name: Stage, action: () => Promise<T>): Promise<T> =>
    run.progress.stage(name, action, result);
  // Anew, since an earlier one may have been rolled back.
  const removal = await planRemoval(record, workspace, run.repository, [], force);
  const probes = run.probes.filter(({ library }) => library !== record.name);
  await run.builder.stopWorker();
  await stage('remove', () => applyRemoval(removal, workspace, transaction, runner));
  const styles = await stage('build', async () => {
    await unlinkUnused(workspace, transaction);
    await prepareBuild(change, removal.draft.exact);
    const { ok, output } = await buildApp({
      workspace: await reread(workspace),
      probes,
      outputPath: run.folder.build,
      runner,
      builder: run.builder,
    });
    run.buildOutput = output;
    if (ok) return builtStyles(run.folder.build);
    throw new IntegrateError(
      'build-failed',
      `Without it, the production build fails:\n${errorExcerpt(output)}`,
      'Take out what still uses it, commit, and run again.',
    );
  });
  if (!force) refuseLostClasses(removal, run.styles ?? '', styles);
  await stage('prove', () => proveChange(change, probes));
  const pages = await comparePagesOf(change, { isIntended: isLibrarysOwn(change) });
  await judgeChange(change, pages, force);
  await stage('commit', async () => {
    await dropRecords(record, workspace, transaction);
    await tidyChanges(change);
    await commitChange(
      change,
      [`chore: remove ${record.name}\n`, ...removal.notes.map((note) => `- ${note}`)].join('\n'),
      probes,
    );
  });
  Object.assign(result, { status: 'removed', notes: removal.notes });
  Object.assign(run, { probes, styles });
  await noteKept(change, pages?.next);
}

async function removeEach(
  run: Run,
  removals: Removal[],
  force: boolean,
  onDone: Parameters<Pass>[0],
): Promise<void> {
  let mayGoOn = true;
  for (const [index, removal] of removals.entries()) {
    const result = run.progress.result.libraries[index] as LibraryResult;
    const error = reasonToStop(run, mayGoOn);
    const change = error ? undefined : await beginChange(run, result);
    if (!change) Object.assign(result, { status: 'skipped', error });
    else
      mayGoOn = await removeOne(change, removal, force).then(
        () => true,
        (thrown: unknown) => rollBack(change, thrown),
      );
    onDone(result);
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
    await startBrowser(run);
    await askConsent(run);
    await execute(run, users, {
      baseline: () => lenientBaseline(run),
      eachLibrary: () =>
        withTargetsOnce(run, (onDone) => removeEach(run, removals, options.force ?? false, onDone)),
    });
  });
}
