import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { removePath } from '../system/files.js';
import type { JsonObject } from '../system/json.js';
import type { Runner } from '../system/runner.js';
import { readText } from '../system/text-file.js';
import { usesEsbuild, type Budget } from '../workspace/project.js';
import type { Workspace } from '../workspace/workspace.js';
import { budgetWarnings } from './budgets.js';
import type { Builder } from './builder.js';
import { linkBrowserFolder, outputOption } from './output-folders.js';
import { isForBrowser, removePlayground, writePlayground, type Probe } from './playground.js';

export interface BuildOutcome {
  ok: boolean;
  output: string;
  /** How many production builds it took. */
  builds: number;
}

export interface BuildRequest {
  workspace: Workspace;
  /** Without probes, the app is built exactly as it is. */
  probes: readonly Probe[];
  /** Never the user's own dist folder. */
  outputPath: string;
  runner: Runner;
  builder: Builder;
}

/** Turns error budgets into warnings. */
function asWarnings(budgets: Budget[] = []): JsonObject[] {
  return budgets.flatMap(({ type, name, baseline, maximumError, error }) => {
    const maximumWarning = maximumError ?? error;
    return maximumWarning === undefined ? [] : [{ type, name, baseline, maximumWarning }];
  });
}

async function buildOnce(request: BuildRequest, extra: JsonObject = {}): Promise<BuildOutcome> {
  const { workspace, probes, outputPath, runner, builder } = request;
  removePath(outputPath);
  // A killed run may have left a playground behind.
  removePlayground(workspace);
  try {
    const entry = probes.length > 0 ? writePlayground(workspace, probes) : {};
    const statistics = usesEsbuild(workspace.project) ? { statsJson: true } : {};
    const overrides = {
      outputPath: outputOption(workspace.project, outputPath),
      progress: false,
      watch: false,
      ...statistics,
      // The proof serves all files locally, wherever they will be deployed.
      ...(workspace.project.options.deployUrl ? { deployUrl: '' } : {}),
      ...entry,
      ...extra,
    };
    const outcome = await builder.build(workspace, overrides, runner);
    linkBrowserFolder(workspace.project, outputPath);
    return { ...outcome, builds: 1 };
  } finally {
    removePlayground(workspace);
  }
}

/** Builds for production. Usually one build serves both as the check and for the proof. */
export async function buildApp(asked: BuildRequest): Promise<BuildOutcome> {
  const request = { ...asked, probes: asked.probes.filter(isForBrowser) };
  if (request.probes.length === 0) return buildOnce(request);
  const budgets = asWarnings(request.workspace.project.options.budgets);
  const outcome = await buildOnce(request, budgets.length > 0 ? { budgets } : {});
  if (!outcome.ok || budgetWarnings(outcome.output).length === 0) return outcome;

  // The probes add to the bundle size, so check the budget again without them.
  const outputPath = `${request.outputPath}-alone`;
  try {
    return { ...(await buildOnce({ ...request, probes: [], outputPath })), builds: 2 };
  } finally {
    removePath(outputPath);
  }
}

export function builtStyles(outputPath: string): string {
  const files = readdirSync(outputPath, { recursive: true, encoding: 'utf8' }).filter((path) =>
    path.endsWith('.css'),
  );
  return files.map((path) => readText(join(outputPath, path))).join('\n');
}
