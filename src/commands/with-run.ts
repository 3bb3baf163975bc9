import { Formatter } from '../apply/formatter.js';
import { TeamMemory } from '../memory/team-memory.js';
import { unstage } from '../record/git-commits.js';
import { Journal } from '../record/journal.js';
import { Repository } from '../record/repository.js';
import { RunFolder } from '../record/run-folder.js';
import { SharedBrowser } from '../system/browser.js';
import { relativePath } from '../system/paths.js';
import { Builder } from '../verify/builder.js';
import { withoutFontInlining } from '../verify/fonts.js';
import { loopbackOnly } from '../verify/offline.js';
import { playgroundPaths } from '../verify/playground.js';
import { dropKeptBuilds } from '../stages/compare-app/kept-builds.js';
import { runCommandJob, type CommandContext } from '../run/command-job.js';
import type { IntegrateOptions } from '../run/options.js';
import { lockAndRecover } from './recover.js';
import type { Result } from '../run/result.js';
import type { Command, Run } from '../run/run.js';
import { writeReport } from '../stages/write-report.js';

async function openRun(
  command: Command,
  options: IntegrateOptions,
  context: CommandContext,
  repository: Repository,
): Promise<Run> {
  const { root, progress } = context;
  const { gitDirectory } = repository;
  const workspace = await context.read();
  const journal = new Journal(gitDirectory);
  const folder = new RunFolder(gitDirectory, progress.secrets.mask);
  const runner = context.runner.with({ onStart: journal.recordChild });
  const { packageManager, project } = workspace;
  const offline = options.offline ? withoutFontInlining(workspace) : undefined;
  if (offline)
    progress.warn(
      "The app's web fonts cannot be inlined offline, so these builds leave them as links.",
    );
  // Prerendering runs the app, which may call its back end.
  const buildEnv = options.offline ? loopbackOnly() : {};
  journal.open({
    root: relativePath(gitDirectory, root),
    run: folder.name,
    packageManager,
    scratch: playgroundPaths(project),
  });
  return {
    command,
    options,
    workspace,
    repository: repository.with(runner),
    journal,
    folder,
    runner,
    builder: new Builder(offline, buildEnv),
    formatter: new Formatter(),
    progress,
    memory: new TeamMemory(root, gitDirectory, progress.secrets),
    browser: options.proof === false ? undefined : new SharedBrowser(options.browser),
  };
}

async function closeRun(run: Run): Promise<void> {
  // A failure to clean up must not change the result.
  await Promise.allSettled([run.browser?.close(), run.builder.close(), run.formatter.close()]);
  await dropKeptBuilds(run.folder).catch(() => undefined);
  // The user's `git add -A` may have staged the probes.
  await unstage(run.repository, playgroundPaths(run.workspace.project)).catch(() => undefined);
  await run.folder.close().catch(() => undefined);
  run.journal.close();
}

/** Runs a job under the repository's lock and a journal, and writes its report. Never throws. */
export async function withRun(
  command: Command,
  options: IntegrateOptions,
  job: (run: Run) => Promise<void>,
): Promise<Result> {
  const start = performance.now();
  let run: Run | undefined;
  const isReadOnly = command === 'verify';
  const lockedJob = async (context: CommandContext): Promise<void> => {
    const repository = await Repository.open(context.runner);
    const release = await lockAndRecover(context, repository, !isReadOnly);
    try {
      run = await openRun(command, options, context, repository);
      await job(run);
    } finally {
      await (run ? closeRun(run) : Promise.resolve()).finally(release);
    }
  };
  const result = await runCommandJob(options, lockedJob, { isReadOnly });
  if (run) await writeReport(run, performance.now() - start);
  return result;
}
