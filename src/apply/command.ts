import { delimiter, join } from 'node:path';
import { runInTerminal, type Conversation } from '../prompts/run-in-terminal.js';
import type { StepOf } from '../recipes/schema.js';
import { IntegrateError } from '../system/errors.js';
import type { Runner } from '../system/runner.js';
import { errorExcerpt } from '../system/text.js';
import { modulesFolders } from '../workspace/module-paths.js';
import { installerEnv } from '../workspace/managers/dialects.js';
import type { Workspace } from '../workspace/workspace.js';

/**
 * Runs a recipe's command in a pseudo-terminal, without a shell. The app's own binaries come first
 * in PATH.
 */
export async function runCommand(
  { command, args, answers }: StepOf<'command'>,
  { root, packageManager }: Workspace,
  runner: Runner,
  conversation: Conversation,
): Promise<void> {
  const env = {
    PATH: [...modulesFolders(root).map((folder) => join(folder, '.bin')), process.env.PATH].join(
      delimiter,
    ),
    ...installerEnv(packageManager),
  };
  const label = `The command ${command}`;
  const { ok, output } = await runInTerminal(
    runner,
    command,
    args,
    { ...conversation, answers: [...conversation.answers, ...answers] },
    { env, label },
  );
  if (!ok)
    throw new IntegrateError(
      'command-failed',
      `${label} failed:\n${errorExcerpt(output)}`,
      'Fix that step of the recipe, then run again.',
    );
}
