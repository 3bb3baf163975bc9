import npa from 'npm-package-arg';
import semver from 'semver';
import type { Conversation } from '../prompts/converse.js';
import type { Step, StepOf } from '../recipes/schema.js';
import { isSuperfluous } from '../recipes/unless.js';
import type { Transaction } from '../record/transaction.js';
import type { Runner } from '../system/runner.js';
import { addPackages, removePackages } from '../workspace/package-manager.js';
import { dependencyVersion, fileText, reread, type Workspace } from '../workspace/workspace.js';
import { runCommand } from './command.js';
import { editsFor, isEditStep } from './edits/index.js';
import { runSchematic } from './schematic.js';

/** What a step works with. Every change goes through the transaction. */
export interface Workbench {
  workspace: Workspace;
  transaction: Transaction;
  runner: Runner;
  conversation: Conversation;
  warn: (message: string) => void;
}

function isInstalled(workspace: Workspace, spec: string, inAnyVersion: boolean): boolean {
  const { registry, name, fetchSpec } = npa(spec);
  const version = registry && name ? dependencyVersion(workspace, name) : undefined;
  return semver.satisfies(version ?? '', (!inAnyVersion && fetchSpec) || '*', {
    includePrerelease: true,
  });
}

export function missingPackages(
  { packages, keepsInstalled }: StepOf<'install'>,
  workspace: Workspace,
): string[] {
  return packages.filter((spec) => !isInstalled(workspace, spec, keepsInstalled));
}

async function applyStep(step: Step, bench: Workbench): Promise<void> {
  const { transaction, runner } = bench;
  const workspace = await reread(bench.workspace);
  const manager = workspace.packageManager;
  if (isSuperfluous(step, workspace)) return;

  if (
    step.kind === 'file' &&
    step.file.endsWith('.ts') &&
    fileText(workspace, step.file) !== undefined
  ) {
    bench.warn(
      `${step.file} is kept as it is. If it does not export what the recipe's would, rename it.`,
    );
  } else if (isEditStep(step)) {
    for (const { file, edit } of await editsFor(step, workspace))
      await transaction.edit(file, edit);
  } else if (step.kind === 'install') {
    const missing = missingPackages(step, workspace);
    if (missing.length === 0) return;
    await transaction.changePackages(() => addPackages(runner, manager, missing, step.dev));
  } else if (step.kind === 'uninstall') {
    await transaction.changePackages(() => removePackages(runner, manager, step.packages));
  } else if (step.kind === 'command') {
    await transaction.changeAnything(() => runCommand(step, workspace, runner, bench.conversation));
  } else {
    const complaints = await transaction.changeAnything(() =>
      runSchematic(step, workspace, runner, bench.conversation),
    );
    complaints.forEach(bench.warn);
  }
}

export async function applySteps(steps: readonly Step[], bench: Workbench): Promise<void> {
  for (const step of steps) await applyStep(step, bench);
}
