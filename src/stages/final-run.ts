import type { KeptChange } from '../run/change.js';
import { IntegrateError } from '../system/errors.js';
import { relativePath } from '../system/paths.js';
import { errorExcerpt, listed } from '../system/text.js';
import { budgetWarnings, initialBytes } from '../verify/budgets.js';
import { buildApp } from '../verify/build.js';
import { newProblems } from '../verify/visit.js';
import { reread } from '../workspace/workspace.js';
import { noteGrowth } from './commit/footprint.js';
import { uncommittedChanges } from './guards/repository.js';
import { visitBuild } from './prove/open-build.js';

/** The name of the final run's log and screenshot. */
export const FINAL = '_after';

function finalFailure(what: string, details: string): IntegrateError {
  return new IntegrateError(
    'final-run-failed',
    `Each library passed by itself, but the app as it now stands ${what}:\n${details}`,
    'A formatter or commit hook may have changed it. Fix it, or undo a commit with git revert.',
  );
}

/** Builds and opens exactly what was committed: without probes, and after formatters and hooks. */
export async function finalRun({ change, after }: KeptChange): Promise<void> {
  const { run, baseline, usersFiles } = change;
  const { folder, browser, builder, progress, options } = run;
  const workspace = await reread(run.workspace);
  const { users } = await uncommittedChanges(workspace, run.repository, options);
  const stray = users.filter((path) => !usersFiles.includes(path));
  if (options.commit !== false && stray.length > 0) {
    progress.warn(`These changed during the run and are left uncommitted: ${listed(stray)}.`);
  }

  const runner = run.runner.with({ log: folder.log(FINAL) });
  await builder.stopWorker();
  const request = { workspace, probes: [], outputPath: folder.build };
  const build = { ...request, ...(await buildApp({ ...request, runner, builder })) };
  if (!build.ok) throw finalFailure('does not build', errorExcerpt(build.output));
  noteGrowth(run, build.outputPath);
  const bytes = initialBytes(build.output);
  if (bytes !== undefined) progress.result.bundle = { before: baseline.initialBytes, after: bytes };
  budgetWarnings(build.output).forEach(progress.warn);
  const known = after.visit;
  if (!browser || !known) return;

  const visit = await visitBuild(run, { browser, serving: baseline, build, name: FINAL, known });
  progress.result.screenshot = relativePath(workspace.root, folder.screenshot(FINAL));
  const faults = newProblems(visit, known);
  if (faults.length > 0) throw finalFailure('is broken', faults.join('\n'));
}
