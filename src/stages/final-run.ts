import { IntegrateError } from '../system/errors.js';
import { relativePath } from '../system/paths.js';
import { errorExcerpt, listed } from '../system/text.js';
import { budgetWarnings, initialBytes } from '../verify/budgets.js';
import { buildApp } from '../verify/build.js';
import { newProblems } from '../verify/visit.js';
import { reread } from '../workspace/workspace.js';
import { noteGrowth } from './commit/footprint.js';
import { uncommittedChanges } from './guards/repository.js';
import { inspectBuild } from './prove/prove.js';
import type { Run } from '../run/run.js';

export const FINAL = '_after';

function finalFailure(what: string, details: string): IntegrateError {
  return new IntegrateError(
    'final-run-failed',
    `Each library passed by itself, but the app as it now stands ${what}:\n${details}`,
    'A formatter or commit hook may have changed it. Mend it, or undo a commit with git revert.',
  );
}

/** Builds and opens exactly what was committed: no playground, after formatters and hooks, in a process of its own. */
export async function finalRun(run: Run, usersFiles: readonly string[]): Promise<void> {
  const { folder, browser, baseline, progress, options } = run;
  const workspace = await reread(run.workspace);
  const { users } = await uncommittedChanges(workspace, run.repository, options);
  const stray = users.filter((path) => !usersFiles.includes(path));
  if (options.commit !== false && stray.length > 0) {
    progress.warn(`These changed during the run and are left uncommitted: ${listed(stray)}.`);
  }

  const runner = run.runner.with({ log: folder.log(FINAL) });
  await run.builder.stopWorker();
  const built = await buildApp({
    workspace,
    probes: [],
    outputPath: folder.build,
    runner,
    builder: run.finalBuilder,
  });
  if (!built.ok) throw finalFailure('does not build', errorExcerpt(built.output));
  run.buildOutput = built.output;
  noteGrowth(run);
  const after = initialBytes(built.output);
  if (after !== undefined) progress.result.bundle = { before: run.initialBytes, after };
  budgetWarnings(built.output).forEach(progress.warn);
  if (!browser || !baseline) return;

  const faults = newProblems(await inspectBuild(run, browser, FINAL, []), baseline);
  progress.result.screenshot = relativePath(workspace.root, folder.screenshot(FINAL));
  if (faults.length > 0) throw finalFailure('is broken', faults.join('\n'));
}
