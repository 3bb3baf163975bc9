import { Resident } from '../system/resident.js';
import type { Runner } from '../system/runner.js';
import type { Workspace } from '../workspace/workspace.js';

/** A file to format. `original` is its text as the user left it, where it is not new. */
export interface FormatRequest {
  file: string;
  original: string | undefined;
}

/** The project's own Prettier, loaded once for a run. */
export class Formatter {
  private resident: Resident | undefined;

  /** Starts it ahead of its first use. Undefined where the project has none. */
  warmUp({ dependencies }: Workspace, runner: Runner): Resident | undefined {
    if (!dependencies.has('prettier')) return undefined;
    if (!this.resident || this.resident.hasEnded)
      this.resident = new Resident(runner, 'apply/format-worker.js', {});
    return this.resident;
  }

  /** Returns what went wrong, if anything did. */
  async format(
    files: FormatRequest[],
    workspace: Workspace,
    runner: Runner,
  ): Promise<string | undefined> {
    const outcome = await this.warmUp(workspace, runner)?.ask({ files }, runner, 'Prettier');
    return outcome?.ok === false ? outcome.output : undefined;
  }

  async close(): Promise<void> {
    await this.resident?.end();
  }
}
