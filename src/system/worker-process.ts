import { execa, type ResultPromise } from 'execa';

import { workerPath } from './own-package.js';
import type { Runner } from './runner.js';
import { endTree, IS_WINDOWS } from './watchdog.js';

const DONE = /\n?\0done (true|false)\r?\n/;

/** A child process of ours that does one job after another, and so loads its tools once. */
export class WorkerProcess {
  jobs: number = 0;
  hasEnded: boolean = false;
  private readonly child: ResultPromise<{ all: true; buffer: false; reject: false }>;
  private output: string = '';
  private wake: () => void = () => undefined;

  constructor(
    runner: Runner,
    module: string,
    env: Record<string, string>,
    nodeFlags: readonly string[] = [],
  ) {
    this.child = execa(process.execPath, [...nodeFlags, workerPath(module)], {
      cwd: runner.settings.cwd,
      env: { NO_COLOR: '1', FORCE_COLOR: undefined, ...env },
      all: true,
      buffer: false,
      reject: false,
      detached: !IS_WINDOWS,
    });
    if (this.child.pid !== undefined) runner.settings.onStart?.(this.child.pid, true);
    this.child.all.setEncoding('utf8').on('data', (text: string) => {
      this.output += text;
      this.wake();
    });
    // What it leaves running would hold its output open.
    this.child.once('exit', () => endTree(this.child.pid, !IS_WINDOWS, 'SIGKILL'));
    void this.child.finally(() => {
      this.hasEnded = true;
      this.wake();
    });
  }

  /** The runner gives the log, the time limit and the signal. */
  async run(job: object, runner: Runner, label: string): Promise<{ ok: boolean; output: string }> {
    runner.settings.signal?.throwIfAborted();
    runner.log.write(`$ ${label}`);
    const watchdog = runner
      .with({ onStart: undefined })
      .watch(this.hasEnded ? undefined : this.child.pid, !IS_WINDOWS, label);
    this.jobs++;
    this.child.stdin.write(`${JSON.stringify(job)}\n`);
    while (!this.hasEnded && !DONE.test(this.output))
      await new Promise<void>((resolve) => (this.wake = resolve));

    const [output = '', ok] = this.output.split(DONE);
    this.output = '';
    runner.log.write(output);
    watchdog.release();
    return { ok: ok === 'true', output };
  }

  async end(): Promise<void> {
    if (!this.hasEnded) endTree(this.child.pid, !IS_WINDOWS, 'SIGKILL');
    await this.child;
  }
}
