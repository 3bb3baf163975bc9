import { TeamMemory } from '../memory/team-memory.js';
import { isPlanned, type Plan } from '../plan/plan.js';
import { openActions } from '../record/actions.js';
import { Repository } from '../record/repository.js';
import { RunFolder } from '../record/run-folder.js';
import { IntegrateError } from '../system/errors.js';
import { OWN_NAME } from '../system/own-package.js';
import { Runner } from '../system/runner.js';
import { findBrowser, launchBrowser } from '../verify/browser.js';
import { manifestWarnings } from '../workspace/detect.js';
import { ACTIONS_FILE } from '../workspace/records.js';
import {
  fileText,
  findWorkspaceRoot,
  NEWEST_ANGULAR,
  readWorkspace,
  type Workspace,
} from '../workspace/workspace.js';
import { BASELINE, takeBaseline } from './baseline.js';
import { FINAL, finalRun } from './final-run.js';
import { guardRepository, guardSharedFiles, uncommittedChanges } from './guards.js';
import { integrateEach } from './loop.js';
import type { IntegrateOptions, PlanOptions } from './options.js';
import { planRun } from './planning.js';
import { Progress } from './progress.js';
import { EXIT, type Result } from './result.js';
import type { Run } from './run.js';

type Job = (workspace: Workspace, runner: Runner, progress: Progress) => Promise<void>;

function warningsAbout(workspace: Workspace): string[] {
  const { angularMajor, project } = workspace;
  return [
    ...(angularMajor > NEWEST_ANGULAR
      ? [`Angular ${angularMajor} is newer than ${OWN_NAME} was tested with (${NEWEST_ANGULAR}).`]
      : []),
    ...(project.configuration === 'production'
      ? []
      : [`${project.name} has no production configuration, so its default build is used.`]),
    ...manifestWarnings(workspace),
  ];
}

function exitCodeOf({ libraries, error }: Result): number {
  const failures = [error, ...libraries.map((library) => library.error)].filter(Boolean);
  if (failures.length === 0) return EXIT.done;
  if (failures.some((failure) => failure?.code === 'interrupted')) return EXIT.interrupted;
  if (failures.some((failure) => failure?.code === 'needs-input')) return EXIT.needsInput;
  const isUntouched = libraries.every(({ status }) =>
    ['planned', 'already-integrated'].includes(status),
  );
  return isUntouched ? EXIT.refused : EXIT.failed;
}

/** Does a job in the workspace, and turns however it ends into a result. */
async function resultOf(options: PlanOptions, job: Job): Promise<Result> {
  const progress = new Progress(options);
  const { result } = progress;
  let workspace: Workspace | undefined;
  try {
    workspace = await readWorkspace(findWorkspaceRoot(options.cwd ?? '.'), options.project);
    warningsAbout(workspace).forEach(progress.warn);
    const { signal, timeout: timeoutSeconds } = options;
    await job(workspace, new Runner({ cwd: workspace.root, signal, timeoutSeconds }), progress);
  } catch (error) {
    result.error = progress.failure(error);
  }
  result.openActions = openActions(workspace && fileText(workspace, ACTIONS_FILE));
  result.exitCode = exitCodeOf(result);
  result.ok = result.exitCode === EXIT.done;
  return result;
}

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
    await progress.stage('baseline', () => takeBaseline(run));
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
    await planRun(workspace, options, runner, progress, memory);
  });
}

/** Takes each library in turn to a proved commit, or rolls it back. Never throws. */
export function integrate(options: IntegrateOptions = {}): Promise<Result> {
  return resultOf(options, async (workspace, runner, progress) => {
    const repository = await Repository.open(runner);
    const { users } = await guardRepository(workspace, repository, options);
    const memory = new TeamMemory(workspace.root, repository.gitDirectory, progress.secrets);
    const planned = await planRun(workspace, options, runner, progress, memory);
    const folder = new RunFolder(repository.gitDirectory, progress.secrets.mask);
    const run: Run = {
      options,
      workspace,
      repository,
      folder,
      runner,
      progress,
      memory,
      probes: [],
      leakedBefore: [],
    };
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
    try {
      if (browserPath) run.browser = await launchBrowser(browserPath);
      await carryOut(run, planned, users);
    } finally {
      // Tidying up cannot change what the run has done.
      await run.browser?.close().catch(() => undefined);
      await folder.close().catch(() => undefined);
    }
  });
}
