import { posix } from 'node:path';
import type { Conversation } from '../prompts/run-in-terminal.js';
import type { Step, StepOf } from '../recipes/schema.js';
import { isSuperfluous } from '../recipes/unless.js';
import type { Transaction } from '../record/transaction.js';
import type { Runner } from '../system/runner.js';
import { removePackages } from '../workspace/package-manager.js';
import { fileText, reread, type Workspace } from '../workspace/workspace.js';
import { FileChanges } from './adapt/changes.js';
import { adaptInstaller, adaptSteps } from './adapt/index.js';
import { runCommand } from './command.js';
import { editsFor, isEditStep } from './edits/index.js';
import { installAll, missingPackages } from './install.js';
import { runSchematic } from './schematic.js';
import { watchInstalls } from './watch-installs.js';

/** What a step works with. Every change goes through the transaction. */
export interface StepContext {
  workspace: Workspace;
  transaction: Transaction;
  runner: Runner;
  conversation: Conversation;
  warn: (message: string) => void;
}

function isCreated(file: string, transaction: Transaction): boolean {
  return transaction.touched().includes(file) && transaction.textBefore(file) === undefined;
}

async function applyStep(
  step: Exclude<Step, { kind: 'install' }>,
  context: StepContext,
): Promise<void> {
  const { transaction, runner } = context;
  const workspace = await reread(context.workspace);
  const manager = workspace.packageManager;
  if (isSuperfluous(step, workspace)) return;

  if (step.kind === 'file' && step.replaces && isCreated(posix.normalize(step.file), transaction))
    await transaction.delete(step.file);
  if (
    step.kind === 'file' &&
    step.file.endsWith('.ts') &&
    fileText(workspace, step.file) !== undefined
  ) {
    context.warn(
      `${step.file} is kept as it is. If it does not export what the recipe's would, rename it.`,
    );
  } else if (isEditStep(step)) {
    for (const { file, edit } of await editsFor(step, workspace))
      await transaction.edit(file, edit);
  } else if (step.kind === 'uninstall') {
    await transaction.changePackages(() => removePackages(runner, manager, step.packages));
  } else if (step.kind === 'command') {
    const changes = new FileChanges(workspace, transaction);
    await transaction.changeAnything(() =>
      runCommand(step, workspace, runner, context.conversation),
    );
    await adaptInstaller(workspace, changes, posix.basename(step.command));
  } else {
    const changes = new FileChanges(workspace, transaction);
    const loggedErrors = await transaction.changeAnything(() =>
      runSchematic(step, workspace, runner, context.conversation),
    );
    loggedErrors.forEach(context.warn);
    await adaptInstaller(workspace, changes, step.collection);
  }
}

async function applyInstalls(
  steps: StepOf<'install'>[],
  { workspace: earlier, transaction, runner }: StepContext,
): Promise<void> {
  if (steps.length === 0) return;
  const workspace = await reread(earlier);
  const needed = steps.filter(
    (step) => !isSuperfluous(step, workspace) && missingPackages(step, workspace).length > 0,
  );
  if (needed.length > 0)
    await transaction.changePackages(() => installAll(needed, workspace, runner));
}

export async function applySteps(steps: readonly Step[], context: StepContext): Promise<void> {
  const changes = new FileChanges(context.workspace, context.transaction);
  const installs: StepOf<'install'>[] = [];
  const finishInstalls = await watchInstalls(steps, context);
  for (const step of steps) {
    if (step.kind === 'install') {
      installs.push(step);
      continue;
    }
    await applyInstalls(installs.splice(0), context);
    await applyStep(step, context);
  }
  await applyInstalls(installs, context);
  await adaptSteps(context.workspace, changes, context.warn);
  await finishInstalls();
}
