import { WorkerProcess } from '../system/worker-process.js';
import type { Runner } from '../system/runner.js';
import { currentTrace } from '../system/write-trace.js';
import type { Workspace } from '../workspace/workspace.js';

/** A file to format. `original` is its text before the run, or undefined for a new file. */
export interface FormatRequest {
  file: string;
  original: string | undefined;
}

/** The project's own Prettier, loaded once for a run. */
export class Formatter {
  private worker: WorkerProcess | undefined;

  /** Starts the worker before its first use. Returns undefined if the project has no Prettier. */
  warmUp({ dependencies }: Workspace, runner: Runner): WorkerProcess | undefined {
    if (!dependencies.has('prettier')) return undefined;
    if (!this.worker || this.worker.hasEnded)
      this.worker = new WorkerProcess(runner, 'apply/format-worker.js', {});
    return this.worker;
  }

  /** Returns Prettier's error output, if it failed. */
  async format(
    files: FormatRequest[],
    workspace: Workspace,
    runner: Runner,
  ): Promise<string | undefined> {
    const worker = this.warmUp(workspace, runner);
    if (!worker || files.length === 0) return undefined;
    // It was started before this step, so it is told of the step's trace with its job.
    const job = { files, trace: currentTrace.getStore()?.create() };
    const outcome = await worker.run(job, runner, 'Prettier');
    return outcome.ok ? undefined : outcome.output;
  }

  async close(): Promise<void> {
    await this.worker?.end();
  }
}
