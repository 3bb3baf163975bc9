import { TeamMemory } from '../memory/team-memory.js';
import { openActions } from '../record/actions.js';
import type { Repository } from '../record/repository.js';
import { RunFolder } from '../record/run-folder.js';
import { OWN_NAME } from '../system/own-package.js';
import { Runner } from '../system/runner.js';
import { launchBrowser } from '../system/browser.js';
import { manifestWarnings } from '../workspace/detect.js';
import { ACTIONS_FILE } from '../workspace/records.js';
import {
  fileText,
  findWorkspaceRoot,
  NEWEST_ANGULAR,
  readWorkspace,
  type Workspace,
} from '../workspace/workspace.js';
import type { IntegrateOptions, PlanOptions } from './options.js';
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
export async function resultOf(options: PlanOptions, job: Job): Promise<Result> {
  const progress = new Progress(options);
  const { result } = progress;
  let workspace: Workspace | undefined;
  try {
    workspace = await readWorkspace(findWorkspaceRoot(options.cwd ?? '.'), options.project);
    warningsAbout(workspace).forEach(progress.warn);
    progress.secrets.learnFrom(workspace.root);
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

export function newRun(
  options: IntegrateOptions,
  workspace: Workspace,
  repository: Repository,
  runner: Runner,
  progress: Progress,
): Run {
  const { secrets } = progress;
  const folder = new RunFolder(repository.gitDirectory, secrets.mask);
  const memory = new TeamMemory(workspace.root, repository.gitDirectory, secrets);
  return {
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
}

/** Gives the run its browser for the length of an action, and tidies up after it. */
export async function withBrowser(
  run: Run,
  path: string | undefined,
  action: () => Promise<void>,
): Promise<void> {
  try {
    if (path) run.browser = await launchBrowser(path);
    await action();
  } finally {
    // Tidying up cannot change what the run has done.
    await run.browser?.close().catch(() => undefined);
    await run.folder.close().catch(() => undefined);
  }
}
