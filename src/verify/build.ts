import { rmSync } from 'node:fs';
import type { JsonObject } from '../system/json.js';
import type { Runner } from '../system/runner.js';
import { runWorker } from '../system/worker.js';
import type { Budget } from '../workspace/project.js';
import type { Workspace } from '../workspace/workspace.js';
import { budgetWarnings } from './budgets.js';
import { isForBrowser, removePlayground, writePlayground, type Probe } from './playground.js';

export interface BuildJob {
  project: string;
  configuration: string | undefined;
  overrides: JsonObject;
}

export interface BuildOutcome {
  ok: boolean;
  output: string;
  /** How many production builds it took. */
  builds: number;
}

export interface BuildRequest {
  workspace: Workspace;
  /** With none, the app is built exactly as it is. */
  probes: readonly Probe[];
  /** Never the user's own dist folder. */
  outputPath: string;
  runner: Runner;
}

/** The limits that would fail the build, as warnings. */
function softened(budgets: Budget[] = []): JsonObject[] {
  return budgets.flatMap(({ type, name, baseline, maximumError, error }) => {
    const maximumWarning = maximumError ?? error;
    return maximumWarning === undefined ? [] : [{ type, name, baseline, maximumWarning }];
  });
}

async function buildOnce(request: BuildRequest, extra: JsonObject = {}): Promise<BuildOutcome> {
  const { workspace, probes, outputPath, runner } = request;
  const { name: project, configuration } = workspace.project;
  rmSync(outputPath, { recursive: true, force: true });
  // A killed run may have left one.
  removePlayground(workspace);
  try {
    const entry = probes.length > 0 ? writePlayground(workspace, probes) : {};
    const overrides = { outputPath, progress: false, watch: false, ...entry, ...extra };
    const job: BuildJob = { project, configuration, overrides };
    const { ok, output } = await runWorker(runner, 'verify/build-worker.js', job, {
      label: 'The production build',
    });
    return { ok, output, builds: 1 };
  } finally {
    removePlayground(workspace);
  }
}

/** The production build, as a rule one that serves both as the check and for the proof. */
export async function buildApp(asked: BuildRequest): Promise<BuildOutcome> {
  const request = { ...asked, probes: asked.probes.filter(isForBrowser) };
  if (request.probes.length === 0) return buildOnce(request);
  const budgets = softened(request.workspace.project.options.budgets);
  const outcome = await buildOnce(request, budgets.length > 0 ? { budgets } : {});
  if (!outcome.ok || budgetWarnings(outcome.output).length === 0) return outcome;

  // The probes have weight too, and the budget is for the app alone.
  const outputPath = `${request.outputPath}-alone`;
  try {
    return { ...(await buildOnce({ ...request, probes: [], outputPath })), builds: 2 };
  } finally {
    rmSync(outputPath, { recursive: true, force: true });
  }
}
