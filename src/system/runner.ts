import { execa } from 'execa';
import { basename } from 'node:path';
import { IntegrateError } from './errors.js';
import { Log } from './log.js';

export const DEFAULT_TIMEOUT_SECONDS = 600;
const GRACE_MS = 3000;
const IS_WINDOWS = process.platform === 'win32';

export interface RunnerSettings {
  cwd: string;
  log?: Log;
  signal?: AbortSignal;
  timeoutSeconds?: number;
  /** We are a child ourselves, so our children stay in the group that our parent ends. */
  isSupervised?: boolean;
}

export interface CommandOptions {
  input?: string;
  env?: Record<string, string>;
  /** What a time-out calls this command. */
  label?: string;
  /** Its stdout is data, and stays out of the log. */
  quiet?: boolean;
  /** It may ask on the terminal itself, as commit signing does, so it is not detached. */
  keepTerminal?: boolean;
}

export interface CommandResult {
  ok: boolean;
  stdout: string;
  /** stdout and stderr, in the order written. */
  output: string;
}

function endTree(pid: number, isGroup: boolean, signal: NodeJS.Signals): void {
  if (IS_WINDOWS) {
    void execa('taskkill', ['/pid', String(pid), '/t', '/f'], { reject: false });
    return;
  }
  try {
    process.kill(isGroup ? -pid : pid, signal);
  } catch {
    // It has ended already.
  }
}

/** Runs child processes: no shell, a time limit, and no survivor when one is ended. */
export class Runner {
  readonly log: Log;

  constructor(readonly settings: RunnerSettings) {
    this.log = settings.log ?? new Log();
  }

  with(settings: Partial<RunnerSettings>): Runner {
    return new Runner({ ...this.settings, ...settings });
  }

  /** For restoring, which neither Ctrl-C nor a tight `--timeout` may cut short. */
  uninterruptible(): Runner {
    return this.with({ signal: undefined, timeoutSeconds: undefined });
  }

  async run(file: string, args: string[], options: CommandOptions = {}): Promise<CommandResult> {
    const { cwd, signal, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS } = this.settings;
    signal?.throwIfAborted();
    this.log.write(`$ ${[basename(file), ...args].join(' ')}`);

    const isGroup = !IS_WINDOWS && !options.keepTerminal && !this.settings.isSupervised;
    const child = execa(file, args, {
      cwd,
      env: { NO_COLOR: '1', FORCE_COLOR: undefined, ...options.env },
      input: options.input ?? '',
      all: true,
      reject: false,
      detached: isGroup,
    });
    const end = (how: NodeJS.Signals): void => {
      if (child.pid !== undefined) endTree(child.pid, isGroup, how);
    };
    let forced: NodeJS.Timeout | undefined;
    const stop = (): void => {
      end('SIGTERM');
      forced ??= setTimeout(end, GRACE_MS, 'SIGKILL');
    };
    const limit = setTimeout(stop, timeoutSeconds * 1000);
    signal?.addEventListener('abort', stop);

    // What it leaves running would hold its output open, and might write during a rollback.
    if (isGroup) child.once('exit', () => end('SIGKILL'));

    const result = await child;
    clearTimeout(limit);
    clearTimeout(forced);
    signal?.removeEventListener('abort', stop);
    this.log.write(options.quiet ? result.stderr : result.all);

    if (forced) {
      signal?.throwIfAborted();
      throw new IntegrateError(
        'timeout',
        `${options.label ?? [basename(file), args[0]].join(' ')} did not end within ${timeoutSeconds} s.`,
        'If it only needs longer, raise the limit with --timeout SECONDS.',
      );
    }
    if (result.code === 'ENOENT') {
      throw new IntegrateError(
        'command-missing',
        `The command ${file} was not found.`,
        `Install ${file} or add it to PATH, then run again.`,
      );
    }
    return { ok: !result.failed, stdout: result.stdout, output: result.all };
  }
}
