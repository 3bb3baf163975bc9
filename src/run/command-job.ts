import { openActions } from '../record/actions.js';
import { registrySettings } from '../registry/settings.js';
import { OWN_NAME } from '../system/own-package.js';
import { Runner } from '../system/runner.js';
import { linterWarnings, manifestWarnings } from '../workspace/detect.js';
import { ACTIONS_FILE } from '../workspace/records.js';
import {
  fileText,
  findWorkspaceRoot,
  NEWEST_ANGULAR,
  readWorkspace,
  type Workspace,
} from '../workspace/workspace.js';
import type { PlanOptions } from './options.js';
import { Progress } from './progress.js';
import { EXIT, type Result } from './result.js';

/** What every command needs. The workspace is read on demand, because a killed run may have left it unreadable. */
export interface CommandContext {
  root: string;
  runner: Runner;
  progress: Progress;
  read: () => Promise<Workspace>;
}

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
  return isUntouched && error?.code !== 'recovery-failed' ? EXIT.refused : EXIT.failed;
}

/** Runs a command's job in the workspace, and turns its outcome or error into a result. */
export async function runCommandJob(
  options: PlanOptions,
  job: (context: CommandContext) => Promise<void>,
  { isReadOnly = false }: { isReadOnly?: boolean } = {},
): Promise<Result> {
  const progress = new Progress(options);
  const { result } = progress;
  let workspace: Workspace | undefined;
  try {
    const root = findWorkspaceRoot(options.cwd ?? '.');
    progress.secrets.learnFrom(root);
    const { signal, timeout: timeoutSeconds } = options;
    const read = async (): Promise<Workspace> => {
      workspace = await readWorkspace(root, options.project);
      for (const token of (await registrySettings(workspace)).tokens)
        progress.secrets.guard('a registry token', token);
      warningsAbout(workspace).forEach(progress.warn);
      if (!isReadOnly) linterWarnings(workspace).forEach(progress.warn);
      return workspace;
    };
    await job({
      root,
      runner: new Runner({ cwd: root, signal, timeoutSeconds, onWarning: progress.warn }),
      progress,
      read,
    });
  } catch (error) {
    result.error = progress.failure(error);
  }
  result.openActions = openActions(workspace && fileText(workspace, ACTIONS_FILE));
  result.exitCode = exitCodeOf(result);
  result.ok = result.exitCode === EXIT.done;
  return result;
}
