import { basename } from 'node:path';
import { locate, terminalCommand } from '../system/commands.js';
import type { CommandResult, Runner } from '../system/runner.js';
import { IS_WINDOWS } from '../system/watchdog.js';
import { traceChild } from '../system/write-trace.js';
import { Dialogue, type Conversation } from './dialogue.js';
import { loadTerminal } from './terminal.js';

export type { Conversation };

/** These keep installers from asking, or take away the colours that mark the active choice. */
const WITHHELD: readonly string[] = [
  'CI',
  'NO_COLOR',
  'FORCE_COLOR',
  'NODE_DISABLE_COLORS',
  'COLUMNS',
  'LINES',
];

/** Runs a command in a pseudo-terminal, and deals with the questions that it asks. */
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
  // A pseudo-terminal shows a missing command as a mere failure, where the runner names it.
  if (!start || program === undefined) return runner.run(file, args, options);

  signal?.throwIfAborted();
  runner.log.write(`$ ${[basename(file), ...args].join(' ')}`);
  const traced = traceChild([file, ...args], cwd, options.env);
  // Windows spells it Path, and would keep that one beside ours.
  const variables = Object.entries({ ...process.env, ...options.env, ...traced.env }).map(
    ([name, value]) => [IS_WINDOWS ? name.toUpperCase() : name, value] as const,
  );
  const env = Object.fromEntries(variables.filter(([name]) => !WITHHELD.includes(name)));
  const terminal = start(...terminalCommand(program, args), cwd, env);
  const label = options.label ?? [basename(file), args[0]].join(' ');
  const watchdog = runner.watch(terminal.pid, true, label);

  const dialogue = new Dialogue(terminal, watchdog, conversation);
  let output: string;
  try {
    await dialogue.hold();
  } finally {
    // No grace: a prompt that is asked to stop may take that for a reply, and carry on.
    if (!IS_WINDOWS || !terminal.hasEnded) watchdog.endTree('SIGKILL');
    if (IS_WINDOWS) terminal.close();
    await terminal.ended;
    traced.ended();
    output = terminal.screen.transcript();
    runner.log.write(dialogue.history.withoutSecrets(output));
    watchdog.release();
  }
  return { ok: await terminal.ended, stdout: output, output };
}
