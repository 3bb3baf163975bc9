import { delimiter, join } from 'node:path';
import { runInTerminal, type Conversation } from '../prompts/run-in-terminal.js';
import type { Step } from '../recipes/schema.js';
import { IntegrateError } from '../system/errors.js';
import { workerPath } from '../system/own-package.js';
import { ancestors } from '../system/paths.js';
import type { Runner } from '../system/runner.js';
import { errorExcerpt } from '../system/text.js';
import { JOB_VARIABLE } from '../system/worker.js';
import { cliDirectory } from '../workspace/devkit.js';
import { installerEnv } from '../workspace/managers/dialects.js';
import { NX_ENV } from '../workspace/nx.js';
import type { PackageManager } from '../workspace/package-manager.js';
import type { Workspace } from '../workspace/workspace.js';
import { generatorArguments, withAngularFile } from './under-nx.js';

type SchematicStep = Extract<Step, { kind: 'schematic' }>;

export interface SchematicJob extends Omit<SchematicStep, 'kind' | 'answers'> {
  project: string;
  packageManager: PackageManager;
}

function hintFor(output: string, collection: string): string {
  const missing = /must have required property '([^']+)'/.exec(output)?.[1];
  return missing
    ? `Give that option with: --set ${collection}.${missing}=VALUE`
    : `The problem is in the schematic of ${collection}. Try another version, or set it up by hand.`;
}

/** Runs a schematic in a pseudo-terminal. Returns the errors that it logged without failing. */
export async function runSchematic(
  step: SchematicStep,
  workspace: Workspace,
  runner: Runner,
  conversation: Conversation,
): Promise<string[]> {
  const { collection, name, options, answers } = step;
  const { root, project, packageManager, isNx } = workspace;
  const job: SchematicJob = { collection, name, options, project: project.name, packageManager };
  // Schematics use the devkit without declaring it, and count on the CLI's copy.
  const cliModules = ancestors(cliDirectory(root)).map((folder) => join(folder, 'node_modules'));
  const label = `The schematic ${collection}:${name}`;
  const env = {
    NODE_PATH: cliModules.join(delimiter),
    // For a schematic that calls the package manager itself.
    ...installerEnv(packageManager),
    [JOB_VARIABLE]: JSON.stringify(job),
    ...(isNx ? NX_ENV : {}),
  };
  const nxArguments = isNx ? generatorArguments(step, workspace) : undefined;
  const run = (): ReturnType<typeof runInTerminal> =>
    runInTerminal(
      runner,
      process.execPath,
      nxArguments ?? [workerPath('apply/schematic-worker.js')],
      { ...conversation, answers: [...conversation.answers, ...answers] },
      { env, label },
    );
  const { ok, output } = await (isNx && !nxArguments ? withAngularFile(workspace, run) : run());
  if (!ok) {
    const message = `${label} failed:\n${errorExcerpt(output)}`;
    throw new IntegrateError('schematic-failed', message, hintFor(output, collection));
  }
  return [...output.matchAll(/^error: (.+)/gm)].map(([, error]) => `${label} logged: ${error}`);
}
