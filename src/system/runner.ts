import { execa } from 'execa';
import { basename } from 'node:path';
import { locate } from './commands.js';
import { IntegrateError } from './errors.js';
import { Log } from './log.js';
import { IS_WINDOWS, Watchdog } from './watchdog.js';
import { traceChild } from './write-trace.js';

const DEFAULT_TIMEOUT_SECONDS = 600;

export interface RunnerSettings {
  cwd: string;
  log?: Log;
  signal?: AbortSignal;
  timeoutSeconds?: number;
  /** We are a child ourselves, so our children stay in the group that our parent ends. */
  isSupervised?: boolean;
  /** Is called for each child, so that it can be ended if we are killed. */
  onStart?: (pid: number, isGroup: boolean) => void;
  /** Is called for a failure that need not stop the work. */
  onWarning?: (message: string) => void;
}

export interface CommandOptions {
  input?: string;
  env?: Record<string, string>;
  /** The command's name in a timeout error. */
  label?: string;
  /** Its stdout is data, and stays out of the log. */
  quiet?: boolean;
  /** Its stdout is bytes, one in each character. */
  raw?: boolean;
  /** It may ask on the terminal itself, as commit signing does, so it is not detached. */
  keepTerminal?: boolean;
  /** Gets its output while it runs. */
  onOutput?: (text: string) => void;
}

export interface CommandResult {
  ok: boolean;
  stdout: string;
  /** stdout and stderr, in the order written. */
  output: string;
}

/** Runs child processes without a shell and with a time limit. Ending one also ends its descendants. */
export class Runner {
  readonly log: Log;

  constructor(readonly settings: RunnerSettings) {
    this.log = settings.log ?? new Log();
  }

  with(settings: Partial<RunnerSettings>): Runner {
    return new Runner({ ...this.settings, ...settings });
  }

  /** A runner for rollbacks, which neither Ctrl-C nor a short `--timeout` may interrupt. */
  uninterruptible(): Runner {
    return this.with({ signal: undefined, timeoutSeconds: undefined });
  }

  watch(pid: number | undefined, isGroup: boolean, label: string): Watchdog {
    const { signal, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS, onStart } = this.settings;
    if (pid !== undefined) onStart?.(pid, isGroup);
    return new Watchdog({ pid, isGroup, label, timeoutSeconds, signal });
  }

  async run(file: string, args: string[], options: CommandOptions = {}): Promise<CommandResult> {
    const { cwd, signal } = this.settings;
    signal?.throwIfAborted();
    this.log.write(`$ ${[basename(file), ...args].join(' ')}`);

    // Windows has no process groups, and ends a process with its descendants instead.
    const isGroup = !options.keepTerminal && !this.settings.isSupervised;
    const traced = traceChild([file, ...args], cwd, options.env);
    const child = execa(file, args, {
      cwd,
      env: { NO_COLOR: '1', FORCE_COLOR: undefined, ...options.env, ...traced.env },
      input: options.input ?? '',
      all: true,
      encoding: options.raw ? 'latin1' : 'utf8',
      stripFinalNewline: !options.raw,
      reject: false,
      detached: isGroup && !IS_WINDOWS,
    });
    const { onOutput } = options;
    if (onOutput) child.all.on('data', (chunk: Buffer) => onOutput(chunk.toString()));
    const label = options.label ?? [basename(file), args[0]].join(' ');
    const watchdog = this.watch(child.pid, isGroup, label);

    // What it leaves running would hold its output open, and might write during a rollback.
    if (isGroup && !IS_WINDOWS) child.once('exit', () => watchdog.endTree('SIGKILL'));

    const result = await child;
    traced.ended();
    this.log.write(options.quiet ? result.stderr : result.all);
    watchdog.release();

    // On Windows, an unknown command goes to cmd.exe, which fails like any program.
    const path = options.env?.PATH ?? process.env.PATH ?? '';
    if (result.code === 'ENOENT' || (IS_WINDOWS && result.failed && !locate(file, cwd, path))) {
      throw new IntegrateError(
        'command-missing',
        `The command ${file} was not found.`,
        `Install ${file} or add it to PATH, then run again.`,
      );
    }
    return { ok: !result.failed, stdout: result.stdout, output: result.all };
  }
}
