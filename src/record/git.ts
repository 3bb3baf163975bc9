// Runs git commands, waits for git's locks, and turns failures into errors that the user can act on.
import { randomUUID } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { IntegrateError } from '../system/errors.js';
import type { CommandOptions, CommandResult, Runner } from '../system/runner.js';
import { errorExcerpt } from '../system/text.js';
import { statsOf } from '../system/write-trace.js';
import { stateFolder } from './run-folder.js';

const MAX_LOCK_WAIT_MS = 10_000;
const LOCK_POLL_MS = 200;
// Git's message is translated, but it names the lock file in every language.
const LOCK_FILE = /(?:\bindex|\bHEAD|\brefs\/.{1,250})\.lock\b/;
// Windows limits a command line to 32,767 characters.
export const MAX_PATHS_PER_CALL = 100;

export function inBatches(paths: readonly string[]): string[][] {
  return Array.from({ length: Math.ceil(paths.length / MAX_PATHS_PER_CALL) }, (_, index) =>
    paths.slice(index * MAX_PATHS_PER_CALL, (index + 1) * MAX_PATHS_PER_CALL),
  );
}

/** Splits the output of a command that was run with `-z`. */
export function splitOnNul(output: string): string[] {
  return output.split('\0').filter((field) => field !== '');
}

function lockedError(file: string): IntegrateError {
  return new IntegrateError(
    'repository-busy',
    `Another git process holds ${file}.`,
    'Wait for it. If none is running, one has crashed: delete that file, then run again.',
  );
}

/** An editor's git integration locks the index for a moment after each save, so the call is retried. */
export async function retryWhileGitIsLocked(
  call: () => Promise<CommandResult>,
): Promise<CommandResult> {
  const deadline = Date.now() + MAX_LOCK_WAIT_MS;
  for (;;) {
    const result = await call();
    const lock = result.ok
      ? undefined
      : result.output.split(/[\s'"]/).find((word) => LOCK_FILE.test(word));
    if (lock === undefined) return result;
    if (Date.now() > deadline) throw lockedError(lock);
    await sleep(LOCK_POLL_MS);
  }
}

function noRepositoryError(output: string): IntegrateError {
  const advice = /git config --global --add safe\.directory .+/.exec(output)?.[0];
  if (advice) {
    return new IntegrateError(
      'unsafe-repository',
      `Git does not trust this repository, since another user owns it:\n${output.split('\n')[0]}`,
      `If you do, run: ${advice.trim()}`,
    );
  }
  return new IntegrateError(
    'not-a-repository',
    `Each library gets a commit of its own, but git finds no usable repository here:\n${errorExcerpt(output, 3)}`,
    'Make one with: git init && git add -A && git commit -m "initial commit"',
  );
}

export class Git {
  private readonly runner: Runner;

  constructor(
    runner: Runner,
    /** The `.git` folder. */
    readonly directory: string,
    /** The workspace's path in the repository. */
    readonly prefix: string,
  ) {
    // Git is quick, and must still work during a rollback after Ctrl-C.
    this.runner = runner.uninterruptible();
  }

  static async open(runner: Runner): Promise<Git> {
    const args = ['rev-parse', '--absolute-git-dir', '--show-prefix'];
    const { ok, stdout, output } = await runner.uninterruptible().run('git', args);
    if (!ok) throw noRepositoryError(output);
    const [directory = '', prefix = ''] = stdout.split(/\r?\n/);
    return new Git(runner, directory, prefix);
  }

  /** The workspace, in which every command runs. */
  get cwd(): string {
    return this.runner.settings.cwd;
  }

  /** For a command whose failure is an answer. */
  tryRun(args: string[], options?: CommandOptions): Promise<CommandResult> {
    return retryWhileGitIsLocked(() => this.runner.run('git', args, { quiet: true, ...options }));
  }

  /** Returns stdout, and throws if the command fails. */
  async run(args: string[], options?: CommandOptions): Promise<string> {
    const { ok, stdout, output } = await this.tryRun(args, options);
    if (ok) return stdout;
    throw new IntegrateError(
      'git-failed',
      `git ${args[0]} failed:\n${errorExcerpt(output)}`,
      'Fix what git names, then run again.',
    );
  }

  /** Turns a path from the top of the repository into one relative to the workspace. */
  workspacePath(path: string): string {
    return posix.relative(`/${this.prefix}`, `/${path}`);
  }

  /** An unused path inside `.git`. */
  temporaryFile(name: string): string {
    const file = join(stateFolder(this.directory), `${name}-${randomUUID()}`);
    mkdirSync(dirname(file), { recursive: true });
    return file;
  }

  /** Throws if the index stays locked for longer than an editor would hold it. */
  async waitForIndex(): Promise<void> {
    const lock = join(this.directory, 'index.lock');
    for (const start = Date.now(); ; await sleep(LOCK_POLL_MS)) {
      const since = statsOf(lock)?.mtimeMs;
      if (since === undefined) return;
      if (Date.now() - Math.min(since, start) > MAX_LOCK_WAIT_MS) throw lockedError(lock);
    }
  }
}
