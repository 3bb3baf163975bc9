import { basename } from 'node:path';
import { locate, terminalCommand } from '../system/commands.js';
import type { CommandResult, Runner } from '../system/runner.js';
import { IS_WINDOWS } from '../system/watchdog.js';
import { traceChild } from '../system/write-trace.js';
import { PromptResponder, type Conversation } from './responder.js';
import { loadTerminal } from './terminal.js';

export type { Conversation };

/** These variables stop installers from prompting, or remove the colors that mark the active choice. */
const REMOVED_VARIABLES: readonly string[] = [
  'CI',
  'NO_COLOR',
  'FORCE_COLOR',
  'NODE_DISABLE_COLORS',
  'COLUMNS',
  'LINES',
];

/** Runs a command in a pseudo-terminal, and answers its questions. */
export async function runInTerminal(
  runner: Runner,
  file: string,
  args: string[],
  conversation: Conversation,
  options: { env?: Record<string, string>; label?: string } = {},
): Promise<CommandResult> {
  const { cwd, signal } = runner.settings;
  const start = await loadTerminal();
  const program = locate(file, cwd, options.env?.PATH ?? process.env.PATH ?? '');
  // A pseudo-terminal reports a missing command as a plain failure. The runner gives a clear error.
  if (!start || program === undefined) return runner.run(file, args, options);

  signal?.throwIfAborted();
  runner.log.write(`$ ${[basename(file), ...args].join(' ')}`);
  const traced = traceChild([file, ...args], cwd, options.env);
  // Windows spells it Path, and would keep that next to our PATH.
  const variables = Object.entries({ ...process.env, ...options.env, ...traced.env }).map(
    ([name, value]) => [IS_WINDOWS ? name.toUpperCase() : name, value] as const,
  );
  const env = Object.fromEntries(variables.filter(([name]) => !REMOVED_VARIABLES.includes(name)));
  const terminal = start(...terminalCommand(program, args), cwd, env);
  const label = options.label ?? [basename(file), args[0]].join(' ');
  const watchdog = runner.watch(terminal.pid, true, label);

  const responder = new PromptResponder(terminal, watchdog, conversation);
  let output: string;
  try {
    await responder.run();
  } finally {
    // Kill at once. A prompt may treat a gentler signal as a reply, and continue.
    if (!IS_WINDOWS || !terminal.hasEnded) watchdog.endTree('SIGKILL');
    if (IS_WINDOWS) terminal.close();
    await terminal.ended;
    traced.ended();
    output = terminal.screen.transcript();
    runner.log.write(responder.history.withoutSecrets(output));
    watchdog.release();
  }
  return { ok: await terminal.ended, stdout: output, output };
}
