import { delimiter, join } from 'node:path';
import type { Step } from '../recipes/schema.js';
import { IntegrateError } from '../system/errors.js';
import { ancestors } from '../system/paths.js';
import type { Runner } from '../system/runner.js';
import { errorExcerpt } from '../system/text.js';
import { runWorker } from '../system/worker.js';
import { cliDirectory } from '../workspace/devkit.js';
import type { PackageManager } from '../workspace/package-manager.js';
import type { Workspace } from '../workspace/workspace.js';

type SchematicStep = Extract<Step, { kind: 'schematic' }>;

export interface SchematicJob extends Omit<SchematicStep, 'kind'> {
  project: string;
  packageManager: PackageManager;
}

function hintFor(output: string, collection: string): string {
  const missing = /must have required property '([^']+)'/.exec(output)?.[1];
  return missing
    ? `Give that option with: --set ${collection}.${missing}=VALUE`
    : `The fault is in the schematic of ${collection}. Try another version, or set it up by hand.`;
}

/** Runs a schematic in a process of its own. Returns the errors that it logged and went past. */
export async function runSchematic(
  { collection, name, options }: SchematicStep,
  { root, project, packageManager }: Workspace,
  runner: Runner,
): Promise<string[]> {
  const job: SchematicJob = { collection, name, options, project: project.name, packageManager };
  // Schematics use the devkit without declaring it, and count on the CLI's copy.
  const cliModules = ancestors(cliDirectory(root)).map((folder) => join(folder, 'node_modules'));
  const label = `The schematic ${collection}:${name}`;
  const { ok, output } = await runWorker(runner, 'apply/schematic-worker.js', job, {
    env: { NODE_PATH: cliModules.join(delimiter) },
    label,
  });
  if (!ok) {
    const message = `${label} failed:\n${errorExcerpt(output)}`;
    throw new IntegrateError('schematic-failed', message, hintFor(output, collection));
  }
  return [...output.matchAll(/^error: (.+)/gm)].map(([, error]) => `${label} logged: ${error}`);
}
