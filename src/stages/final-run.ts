import type { Build } from '../run/app-state.js';
import type { KeptChange } from '../run/change.js';
import type { Run } from '../run/run.js';
import { IntegrateError } from '../system/errors.js';
import { relativePath } from '../system/paths.js';
import { errorExcerpt, listed } from '../system/text.js';
import { budgetWarnings, initialBytes } from '../verify/budgets.js';
import { buildApp } from '../verify/build.js';
import { newProblems } from '../verify/visit.js';
import { reread } from '../workspace/workspace.js';
import { saveBaseline } from './baseline/saved-baseline.js';
import { currentInputs, FINAL } from './build/builds-ahead.js';
import { noteGrowth } from './commit/footprint.js';
import { uncommittedChanges } from './guards/repository.js';
import { visitBuild } from './prove/open-build.js';

function finalFailure(what: string, details: string): IntegrateError {
  return new IntegrateError(
    'final-run-failed',
    `Each library passed by itself, but the app as it now stands ${what}:\n${details}`,
    'A formatter or commit hook may have changed it. Fix it, or undo a commit with git revert.',
  );
}

async function warnOfStrayChanges(run: Run, usersFiles: readonly string[]): Promise<void> {
  if (run.options.commit === false) return;
  const { users } = await uncommittedChanges(
    await reread(run.workspace),
    run.repository,
    run.options,
  );
  const stray = users.filter((path) => !usersFiles.includes(path));
  if (stray.length > 0)
    run.progress.warn(`These changed during the run and are left uncommitted: ${listed(stray)}.`);
}

async function buildFinal(run: Run): Promise<Build> {
  const { folder, builder } = run;
  const runner = run.runner.with({ log: folder.log(FINAL) });
  const request = { workspace: await reread(run.workspace), probes: [], outputPath: folder.build };
  const built = await buildApp({ ...request, runner, builder });
  if (!built.ok) throw finalFailure('does not build', errorExcerpt(built.output));
  return { ...request, ...built };
}

/** Returns the problems that the build has and the last proved one did not. */
async function openFinal({ change, after }: KeptChange, build: Build): Promise<string[]> {
  const [{ run, baseline: serving }, { visit: known }] = [change, after];
  const { browser, folder, workspace, progress } = run;
  if (!browser || !known) return [];
  const visit = await visitBuild(run, { browser, serving, build, name: FINAL, known });
  progress.result.screenshot = relativePath(workspace.root, folder.screenshot(FINAL));
  return newProblems(visit, known);
}

/** Builds and opens exactly what was committed: without probes, and after formatters and hooks. */
export async function finalRun(last: KeptChange): Promise<void> {
  const { run, baseline, before, usersFiles, result } = last.change;
  const { progress } = run;
  const { inputs, ahead } = last.build;
  const [early, inputsNow] = await Promise.all([
    ahead?.final().then(async (build) => build && { build, faults: await openFinal(last, build) }),
    inputs && currentInputs(run),
    warnOfStrayChanges(run, usersFiles),
  ]);
  // If a hook or the user has changed a file since the last build, nothing of that build is reused.
  const isUnchanged = inputs !== undefined && inputs === inputsNow;
  if (!isUnchanged) await run.builder.stopWorker();
  const reused = isUnchanged ? early : undefined;
  const build = reused?.build ?? (await buildFinal(run));
  noteGrowth(run, build.outputPath);
  const bytes = initialBytes(build.output);
  if (bytes !== undefined) progress.result.bundle = { before: baseline.initialBytes, after: bytes };
  budgetWarnings(build.output).forEach(progress.warn);
  const faults = reused?.faults ?? (await openFinal(last, build));
  if (faults.length > 0) throw finalFailure('is broken', faults.join('\n'));

  const proved = last.after.build;
  if (!isUnchanged || !proved || proved === before.build) return;
  const passedTargets = result.app?.targets.filter(({ outcome }) => outcome === 'passed') ?? [];
  await saveBaseline(run, { ...proved, passedTargets, initialBytes: bytes }, inputs);
}
